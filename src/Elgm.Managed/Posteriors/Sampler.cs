using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>The latent field as it is reported, and every hyperparameter. Draws at one node share the second array.</summary>
internal sealed record FieldDraw(double[] Latent, double[] Hyperparameters);

/// <summary>Draws a node by its weight, and then the latent field at that node, refactorising once per node.</summary>
internal sealed class Sampler(FittedModel fitted)
{
    private readonly Problem _problem = fitted.Problem;
    private readonly Approximation _approximation = fitted.Approximation;

    /// <summary>Draws of the latent field followed by the free hyperparameters.</summary>
    public double[][] Joint(int count, long seed, CancellationToken cancellation)
    {
        ThetaSmoother? smoother = fitted.Options.Strategy == Strategy.Gaussian ? null : new(_approximation);
        return Draw<double[]>(
            count,
            seed,
            _problem.Size + _problem.Space.Dimension,
            node =>
                (latent, stream) =>
                {
                    double[] values = _problem.Space.Values(smoother?.Draw(node, stream) ?? node.Theta);
                    return [.. latent, .. _problem.Space.Free.Select(h => values[h])];
                },
            cancellation
        );
    }

    /// <summary>Any function, of some <paramref name="length"/> values, of the latent field and its own node's hyperparameters.</summary>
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
            node =>
            {
                double[] hyperparameters = _problem.Space.Values(node.Theta);
                return (latent, stream) => finish(new(latent, hyperparameters), stream);
            },
            cancellation
        );

    /// <summary>Draws of some <paramref name="length"/> values each, finished by what <paramref name="atNode"/> prepares once per node.</summary>
    public T[] Draw<T>(
        int count,
        long seed,
        int length,
        Func<Node, Func<double[], RandomStream, T>> atNode,
        CancellationToken cancellation
    )
    {
        RequireRoom(count, length);
        RandomStream[] streams = [.. Enumerable.Range(0, count).Select(draw => new RandomStream(seed, draw))];
        IGrouping<int, int>[] byNode =
        [
            .. ChooseNodes(streams).Index().GroupBy(entry => entry.Item, entry => entry.Index),
        ];
        var draws = new T[count];
        using var engine = new Engine(_problem, fitted.Options, cancellation);
        engine.Map(byNode.Length, (job, laplace) =>
        {
            Node node = _approximation.Nodes[byNode[job].Key];
            Func<RandomStream, double[]> latent = _approximation.Anchors is { } anchors
                ? Exact(node, laplace, anchors.StepsAt(node.Theta))
                : Gaussian(node, laplace);
            Func<double[], RandomStream, T> finish = atNode(node);
            foreach (int draw in byNode[job])
            {
                cancellation.ThrowIfCancellationRequested();
                draws[draw] = finish(latent(streams[draw]), streams[draw]);
            }

            return 0;
        });
        return draws;
    }

    private Func<RandomStream, double[]> Gaussian(Node node, Laplace laplace)
    {
        _approximation.Revisit(node.Theta, _problem.Space, laplace);
        return stream =>
        {
            double[] deviation = SmallMatrix.Vector(laplace.Normals, _ => stream.NextNormal());
            laplace.Colour(deviation);
            return node.Mean.Plus(1, deviation);
        };
    }

    /// <summary>Each draw is the end of a short chain of its own, so the draws are independent.</summary>
    private Func<RandomStream, double[]> Exact(Node node, Laplace laplace, int steps)
    {
        Target target = _approximation.Reopen(node.Theta, _problem.Space, laplace);
        return stream =>
        {
            var chain = new Chain(target, stream, steps);
            chain.Settle();
            return target.Reported(chain.Now.W);
        };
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

    private IEnumerable<int> ChooseNodes(RandomStream[] streams)
    {
        double total = 0;
        double[] cumulative = Array.ConvertAll(_approximation.Nodes, node => total += node.Weight);
        return streams
            .Select(stream => Array.BinarySearch(cumulative, stream.NextUniform() * total))
            .Select(found => found < 0 ? ~found : found);
    }
}
