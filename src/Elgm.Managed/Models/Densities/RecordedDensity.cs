using System.Runtime.InteropServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A row's log density, from its predictors, its response's columns and the hyperparameters.</summary>
internal delegate Recorded DensityFormula(Recorded[] eta, Recorded[] y, Recorded[] theta);

/// <summary>
/// A density as a tape, on the rows of an order. What depends on the response alone, such as log y!, is
/// computed here once, and what depends on θ alone is later computed once per block.
/// </summary>
/// <param name="Tape">Its inputs are numbered: the predictors, and then θ.</param>
/// <param name="Known">For each step that depends on the response alone, its value in each row, padded.</param>
/// <param name="Counts">How many observations each row stands for, or their total weight, padded with zeros.</param>
/// <param name="Kinds">What rows look tables up by; null if there are no tables.</param>
internal sealed record RecordedDensity(Tape Tape, double[]?[] Known, double[] Counts, ResponseKinds? Kinds)
{
    // The flags of what a step depends on.
    public const int FromEta = 1;
    public const int FromTheta = 2;
    public const int FromResponse = 4;

    // What depends on θ and the response, but on no predictor, can be looked up in a table.
    private const int Tabulated = FromTheta | FromResponse;

    /// <param name="formula">The density.</param>
    /// <param name="predictors">How many predictors it has.</param>
    /// <param name="hyperparameters">How many hyperparameters.</param>
    /// <param name="response">The response's columns, by row of the order.</param>
    /// <param name="counts">How many times each row counts, padded.</param>
    /// <param name="tabulates">Whether tables may be used.</param>
    public static RecordedDensity Of(
        DensityFormula formula,
        int predictors,
        int hyperparameters,
        ReadOnlyMemory<double>[] response,
        double[] counts,
        bool tabulates
    )
    {
        Recorded[] eta = Inputs(0, predictors, FromEta);
        Recorded[] y = Inputs(0, response.Length, FromResponse);
        Recorded[] theta = Inputs(predictors, hyperparameters, FromTheta);
        TapeStep result = formula(eta, y, theta).Step;

        ResponseKinds? kinds = tabulates && IsWorthTables(result) ? ResponseKinds.Of(response, predictors) : null;
        bool IsGiven(TapeStep step) => step.Sources == FromResponse || (kinds is not null && step.Sources == Tabulated);

        var tape = new Tape(result, IsGiven);
        double[]? KnownValues(TapeStep step) => step.Sources == FromResponse ? Precompute(step, response) : null;
        return new(tape, Array.ConvertAll(tape.Steps, KnownValues), counts, kinds);
    }

    /// <summary>The table of each step that has one.</summary>
    public TableEntry[]?[] Tables(double[] theta, int inHyperparameter) =>
        Array.ConvertAll(Tape.Steps, step =>
            step.Sources == Tabulated ? Kinds?.Tabulate(step, theta, inHyperparameter) : null
        );

    private static Recorded[] Inputs(int first, int count, int source) =>
        [.. Enumerable.Range(first, count).Select(place => new Recorded(new(Operation.Input, [], place, source)))];

    /// <summary>Only log Γ costs more than a look-up.</summary>
    private static bool IsWorthTables(TapeStep result) =>
        new Tape(result, _ => false).Steps.Any(step => step is { Sources: Tabulated, Operation: Operation.LogGamma });

    /// <summary>The value in each row of a step that depends on the response alone.</summary>
    private static double[] Precompute(TapeStep result, ReadOnlyMemory<double>[] response)
    {
        const int Stride = RowOrder.BlockRows;
        int rows = response[0].Length;
        var tape = new Tape(result, _ => false);
        var storage = new Real[tape.Steps.Length * Stride];
        Span<double> plain = MemoryMarshal.Cast<Real, double>(storage.AsSpan());
        double[] values = new double[rows + Simd.MostLanes];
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
