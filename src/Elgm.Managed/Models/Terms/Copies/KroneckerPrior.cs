using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Q ⊗ I ⊗ A, for independent replicates of a series. A is the precision of an AR(1) of unit variance, and ρ is the last
/// hyperparameter unless there is only one step.
/// </summary>
internal sealed class KroneckerPrior(
    LatentPrior inner,
    int replicates,
    int steps,
    (int Row, int Column)[]? entries = null
) : LatentPrior(inner.Size * replicates * steps, entries ?? [.. Expand(inner, replicates * steps, steps)])
{
    private readonly double[] _values = new double[inner.Entries.Length],
        _derivative = new double[inner.Entries.Length];

    public override int Rank => inner.Rank * Copies;

    public override bool IgnoresLevel => inner.IgnoresLevel;

    public override IReadOnlyList<Constraint> Constraints =>
        [
            .. inner.Constraints.SelectMany(constraint =>
                Enumerable.Range(0, Copies).Select(copy => constraint.Renumber(j => j * Copies + copy))
            ),
        ];

    private int Copies => replicates * steps;

    public override LatentPrior ForThread(Backend backend) =>
        new KroneckerPrior(inner.ForThread(backend), replicates, steps, Entries);

    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        double rho = steps == 1 ? 0 : hyperparameters[^1],
            innovation = (1 - rho) * (1 + rho),
            logDeterminant = inner.Precision(Own(hyperparameters), _values);
        Write(_values, 1 / innovation, 2 / innovation - 1, -rho / innovation, destination);
        return Copies * logDeterminant - (double)inner.Rank * replicates * (steps - 1) * Math.Log(innovation);
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
    {
        double rho = steps == 1 ? 0 : hyperparameters[^1],
            innovation = (1 - rho) * (1 + rho),
            slope = 2 * rho / (innovation * innovation);
        if (which == Own(hyperparameters).Length)
        {
            Write(_values, slope, 2 * slope, -1 / innovation - rho * slope, destination);
            return (double)inner.Rank * replicates * (steps - 1) * slope * innovation;
        }

        double logDeterminant = inner.Derivative(Own(hyperparameters), which, _derivative);
        Write(_derivative, 1 / innovation, 2 / innovation - 1, -rho / innovation, destination);
        return Copies * logDeterminant;
    }

    public override void Dispose()
    {
        inner.Dispose();
        base.Dispose();
    }

    /// <summary>For each entry of Q and each copy: the entry itself, and its links to the step before.</summary>
    private static IEnumerable<(int, int)> Expand(LatentPrior inner, int copies, int steps)
    {
        foreach ((int row, int column) in inner.Entries)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                (int i, int j) = (row * copies + copy, column * copies + copy);
                yield return (i, j);
                if (copy % steps > 0)
                    yield return (i, j - 1);
                if (copy % steps > 0 && row != column)
                    yield return (i - 1, j);
            }
        }
    }

    private ReadOnlySpan<double> Own(ReadOnlySpan<double> hyperparameters) =>
        steps == 1 ? hyperparameters : hyperparameters[..^1];

    /// <summary>A has one value at the ends of its diagonal, one along it, and one beside it.</summary>
    [MethodImpl(Hot)]
    private void Write(double[] values, double end, double along, double beside, Span<double> destination)
    {
        for (int e = 0, p = 0; e < values.Length; e++)
        {
            int links = inner.Entries[e].Row == inner.Entries[e].Column ? 1 : 2;
            for (int replicate = 0; replicate < replicates; replicate++)
            {
                destination[p++] = end * values[e];
                for (int step = 1; step < steps; step++, p += 1 + links)
                    (destination[p], destination[p + 1], destination[p + links]) = (
                        (step == steps - 1 ? end : along) * values[e],
                        beside * values[e],
                        beside * values[e]
                    );
            }
        }
    }
}
