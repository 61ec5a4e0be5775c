using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A density as a tape, on the rows of an order. What depends on the response alone, such as log y!, is
/// computed here once, and what depends on θ alone is later computed once per block.
/// </summary>
internal sealed class RecordedDensity
{
    public const int FromEta = 1,
        FromTheta = 2,
        FromResponse = 4;

    private const int Tabulated = FromTheta | FromResponse;

    public RecordedDensity(
        Func<Recorded[], Recorded[], Recorded[], Recorded> density,
        int predictors,
        int hyperparameters,
        Response[] columns,
        RowOrder order,
        double[] counts,
        bool tabulates
    )
    {
        Recorded[] Inputs(int count, int first, int source) =>
            [.. Enumerable.Range(first, count).Select(k => new Recorded(new(Operation.Input, [], k, source)))];
        Recorded result = density(
            Inputs(predictors, 0, FromEta),
            Inputs(columns.Length, 0, FromResponse),
            Inputs(hyperparameters, predictors, FromTheta)
        );
        ReadOnlyMemory<double>[] response = [.. columns.Select(column => order.Arrange(column.Values))];
        if (
            tabulates
            && Array.Exists(new Tape(result.Step, _ => false).Steps, step =>
                step is { Sources: Tabulated, Operation: Operation.LogGamma }
            )
        )
            Kinds = ResponseKinds.Of(response, order.Rows, predictors);
        Tape = new Tape(result.Step, step =>
            step.Sources == FromResponse || (Kinds is not null && step.Sources == Tabulated)
        );
        Known =
        [
            .. Tape.Steps.Select(step => step.Sources == FromResponse ? Precompute(step, response, order.Rows) : null),
        ];
        Counts = counts;
    }

    /// <summary>Its inputs are numbered: the predictors, and then θ.</summary>
    public Tape Tape { get; }

    /// <summary>For each step that depends on the response alone, its value in each row, padded.</summary>
    public double[]?[] Known { get; }

    /// <summary>How many observations each row stands for, or their total weight, padded with zeros.</summary>
    public double[] Counts { get; }

    /// <summary>What rows look tables up by; null if there are no tables.</summary>
    public ResponseKinds? Kinds { get; }

    /// <summary>The table of each step that has one.</summary>
    public (double Value, double Slope)[]?[] Tables(double[] theta, int inHyperparameter) =>
        Array.ConvertAll(Tape.Steps, step =>
            step.Sources == Tabulated ? Kinds?.Tabulate(step, theta, inHyperparameter) : null
        );

    private static double[] Precompute(TapeStep result, ReadOnlyMemory<double>[] response, int rows)
    {
        const int Stride = RowOrder.BlockRows;
        var tape = new Tape(result, _ => false);
        (var storage, double[] values) = (new Real[tape.Steps.Length * Stride], new double[rows + Simd.MostLanes]);
        Span<double> plain = System.Runtime.InteropServices.MemoryMarshal.Cast<Real, double>(storage.AsSpan());
        for (int first = 0; first < rows; first += Stride)
        {
            int count = Math.Min(Stride, rows - first);
            foreach ((int k, TapeStep step) in tape.Steps.Index())
            {
                if (step.Operation == Operation.Input)
                    response[(int)step.Number].Span.Slice(first, count).CopyTo(plain[(k * Stride)..]);
                else
                    tape.Replay(k, storage, Stride, count);
            }

            plain.Slice(plain.Length - Stride, count).CopyTo(values.AsSpan(first));
        }

        return values;
    }
}
