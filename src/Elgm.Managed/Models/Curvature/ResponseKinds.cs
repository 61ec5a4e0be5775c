using Elgm.Numerics;
using Number = Elgm.Numerics.Jet<Elgm.Numerics.Scalar, Elgm.Numerics.MixedOrder>;

namespace Elgm.Models;

/// <summary>
/// The distinct responses among many rows. Counts take few values, so what depends on the response and θ but on no predictor,
/// such as log Γ(y + r), is computed once for each of those and looked up by the rows.
/// </summary>
internal sealed class ResponseKinds
{
    // A table is filled without SIMD, so each entry must serve many rows.
    private const int LeastRowsPerKind = 32;

    private readonly ReadOnlyMemory<double>[] _response;
    private readonly int _predictors;

    private ResponseKinds(RowOrder kinds, ReadOnlyMemory<double>[] response, int predictors) =>
        (_response, _predictors, OfRow) = (
            Array.ConvertAll(response, kinds.Arrange),
            predictors,
            [.. kinds.Target, .. new int[Simd.MostLanes]]
        );

    /// <summary>Each row's kind, padded.</summary>
    public int[] OfRow { get; }

    /// <summary>Null if there are too many.</summary>
    public static ResponseKinds? Of(ReadOnlyMemory<double>[] response, int rows, int predictors) =>
        RowOrder.Of(rows, [.. response.Select(column => new Slot(0, Values: column))], merge: true) is var kinds
        && kinds.Rows <= rows / LeastRowsPerKind
            ? new(kinds, response, predictors)
            : null;

    /// <summary>A step for each kind, with its derivative in one hyperparameter, or zero if that is −1.</summary>
    public (double Value, double Slope)[] Tabulate(TapeStep result, double[] theta, int inHyperparameter)
    {
        (var tape, int kinds) = (new Tape(result, _ => false), _response[0].Length);
        var storage = new Number[tape.Steps.Length * kinds];
        foreach ((int k, TapeStep step) in tape.Steps.Index())
        {
            int place = (int)step.Number;
            if (step.Operation != Operation.Input)
                tape.Replay(k, storage, kinds, kinds);
            else if (step.Sources == RecordedDensity.FromTheta)
                Array.Fill(
                    storage,
                    new() { V = theta[place - _predictors], E = place - _predictors == inHyperparameter ? 1 : 0 },
                    k * kinds,
                    kinds
                );
            for (
                int kind = 0;
                kind < kinds && step is { Operation: Operation.Input, Sources: RecordedDensity.FromResponse };
                kind++
            )
                storage[k * kinds + kind] = _response[place].Span[kind];
        }

        return Array.ConvertAll(storage[^kinds..], number => (number.V.Sum(), number.E.Sum()));
    }
}
