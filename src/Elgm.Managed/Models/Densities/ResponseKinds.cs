using Elgm.Numerics;
using Number = Elgm.Numerics.Jet<Elgm.Numerics.Scalar, Elgm.Numerics.MixedOrder>;

namespace Elgm.Models;

/// <summary>A step's value for one kind of response, and its derivative in one hyperparameter.</summary>
internal readonly struct TableEntry(double value, double slope)
{
    public readonly double Value = value;
    public readonly double Slope = slope;
}

/// <summary>
/// The distinct responses among many rows. Counts take few values, so what depends on the response and θ but on no
/// predictor, such as log Γ(y + r), is computed once for each of those and looked up by the rows.
/// </summary>
/// <param name="response">The response's columns, by kind.</param>
/// <param name="ofRow">Each row's kind, padded.</param>
/// <param name="predictors">How many of the tape's inputs come before θ.</param>
internal sealed class ResponseKinds(ReadOnlyMemory<double>[] response, int[] ofRow, int predictors)
{
    // A table is filled without SIMD, so each entry must serve many rows.
    private const int LeastRowsPerKind = 32;

    public int[] OfRow => ofRow;

    /// <summary>Null if there are too many.</summary>
    public static ResponseKinds? Of(ReadOnlyMemory<double>[] response, int predictors)
    {
        int rows = response[0].Length;
        var kinds = RowOrder.Of(rows, [.. response.Select(column => new Slot(0, Values: column))], merge: true);
        if (kinds.Rows > rows / LeastRowsPerKind)
            return null;
        int[] ofRow = [.. kinds.Target, .. new int[Simd.MostLanes]];
        return new(Array.ConvertAll(response, kinds.Arrange), ofRow, predictors);
    }

    /// <summary>A step for each kind, with its derivative in one hyperparameter, or zero if that is −1.</summary>
    public TableEntry[] Tabulate(TapeStep result, double[] theta, int inHyperparameter)
    {
        var tape = new Tape(result, _ => false);
        int kinds = response[0].Length;
        var storage = new Number[tape.Steps.Length * kinds];
        foreach ((int k, TapeStep step) in tape.Steps.Index())
        {
            Span<Number> values = storage.AsSpan(k * kinds, kinds);
            if (step.Operation != Operation.Input)
            {
                tape.Replay(k, storage, kinds, kinds);
            }
            else if (step.Sources == RecordedDensity.FromTheta)
            {
                int j = (int)step.Number - predictors;
                values.Fill(new() { V = theta[j], E = j == inHyperparameter ? 1 : 0 });
            }
            else
            {
                ReadOnlySpan<double> column = response[(int)step.Number].Span;
                for (int kind = 0; kind < kinds; kind++)
                    values[kind] = column[kind];
            }
        }

        return Array.ConvertAll(storage[^kinds..], number => new TableEntry(number.V.Sum(), number.E.Sum()));
    }
}
