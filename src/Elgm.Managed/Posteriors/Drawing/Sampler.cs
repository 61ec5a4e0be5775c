using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>The latent field as it is reported, and every hyperparameter. Draws at one θ share the second array.</summary>
internal sealed record FieldDraw(double[] Latent, double[] Hyperparameters);

/// <summary>Draws θ, and then the latent field given θ. Draws whose θ are close share one factorisation.</summary>
internal sealed class Sampler(FittedModel fitted)
{
    private readonly Problem _problem = fitted.Problem;

    /// <summary>Turns a draw of θ and of the latent field at the θ that it shares into a result.</summary>
    private delegate T Finisher<out T>(ThetaDraw theta, double[] latent, RandomStream stream);

    /// <summary>Draws of the latent field followed by the free hyperparameters.</summary>
    public double[][] Joint(int count, long seed, CancellationToken cancellation)
    {
        Approximation approximation = fitted.Approximation;
        bool isVersion1 = approximation.Cells is null && fitted.Options.Strategy != Strategy.Gaussian;
        Version1Smoother? smoother = isVersion1 ? new(approximation) : null;

        Finisher<double[]> Join(FieldAtTheta field) =>
            (theta, latent, stream) =>
            {
                double[] own = smoother?.Draw(theta.Shared, stream) ?? theta.Own;
                return
                [
                    .. field.MoveTo(own, latent).AsSpan(0, _problem.NamedValues),
                    .. _problem.Space.FreeValues(own),
                ];
            };
        return Run(count, seed, _problem.Size + _problem.Space.Dimension, Join, cancellation);
    }

    /// <summary>Any function, of some <paramref name="length"/> values, of the latent field and its own hyperparameters.</summary>
    public T[] Fields<T>(
        int count,
        long seed,
        Func<FieldDraw, RandomStream, T> finish,
        int length,
        CancellationToken cancellation
    ) =>
        Draw<T>(
            count,
            seed,
            length,
            hyperparameters => (latent, stream) => finish(new(latent, hyperparameters), stream),
            cancellation
        );

    /// <summary>
    /// Draws of some <paramref name="length"/> values each, finished by what is prepared once for each value of the
    /// hyperparameters.
    /// </summary>
    public T[] Draw<T>(
        int count,
        long seed,
        int length,
        Func<double[], Func<double[], RandomStream, T>> prepare,
        CancellationToken cancellation
    )
    {
        Finisher<T> Prepare(FieldAtTheta field)
        {
            Func<double[], RandomStream, T> finish = prepare(_problem.Space.Values(field.Theta));
            return (_, latent, stream) => finish(latent, stream);
        }

        return Run(count, seed, length, Prepare, cancellation);
    }

    private static void RequireRoom(int count, int values)
    {
        if (count < 1)
            throw new InputException($"the number of draws is {count} but must be at least 1");

        // An array's header and a stream's state come to about eight doubles more.
        MemoryBudget.Require(
            (double)count * (values + 8) * sizeof(double),
            $"{Wording.Count(count, "draw")} of {Wording.Count(values, "value")}",
            "ask for fewer"
        );
    }

    private T[] Run<T>(
        int count,
        long seed,
        int length,
        Func<FieldAtTheta, Finisher<T>> prepare,
        CancellationToken cancellation
    )
    {
        RequireRoom(count, length + 2 * _problem.Space.Dimension);
        RandomStream[] streams = [.. Enumerable.Range(0, count).Select(draw => new RandomStream(seed, draw))];
        ThetaDraw[] thetas = Array.ConvertAll(streams, new ThetaSampler(fitted.Approximation).Draw);
        int[][] groups =
        [
            .. Enumerable
                .Range(0, count)
                .GroupBy(draw => thetas[draw].Shared, ReferenceEqualityComparer.Instance)
                .Select(group => group.ToArray()),
        ];

        var draws = new T[count];
        int DrawGroup(int group, Laplace laplace)
        {
            FieldAtTheta field = FieldAtTheta.Of(thetas[groups[group][0]], fitted, laplace);
            Finisher<T> finish = prepare(field);
            foreach (int draw in groups[group])
            {
                cancellation.ThrowIfCancellationRequested();
                draws[draw] = finish(thetas[draw], field.Draw(streams[draw]), streams[draw]);
            }

            return group;
        }

        using var engine = new Engine(_problem, fitted.Options, cancellation);
        engine.Map(groups.Length, DrawGroup);
        return draws;
    }
}
