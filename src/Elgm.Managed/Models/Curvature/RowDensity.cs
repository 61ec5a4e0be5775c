using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Elgm.Models;

/// <summary>A function ℓ of a row's predictor η, with ℓ′, the curvature c = −ℓ″, and its skew c′.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Expansion<T>(T value, T score, T curvature, T skew)
{
    public readonly T Value = value,
        Score = score,
        Curvature = curvature,
        Skew = skew;
}

/// <summary>A row's log density in closed form, from one predictor and two sufficient statistics. Zero statistics give zero.</summary>
internal interface IRowFormula
{
    Expansion<T> At<T>(T eta, T first, T second)
        where T : struct, ILanes<T>;
}

/// <summary>One thread's values for a block of rows, by predictor a or by pair of predictors.</summary>
internal sealed class RowBuffers(int predictors)
{
    /// <summary>The pairs (a, b), b ≤ a, that index <see cref="Curvature"/> and <see cref="Variance"/>; (a, a) is pair a.</summary>
    public (int A, int B)[] Pairs { get; } = PairsOf(predictors);

    /// <summary>In: η, finite past the block's rows too.</summary>
    public double[][] Eta { get; } = New(predictors);

    /// <summary>In, for a contraction: S, folded.</summary>
    public double[][] Variance { get; } = New(predictors * (predictors + 1) / 2);

    /// <summary>Each row's own value, which only a <see cref="JetDensity"/> fills.</summary>
    public double[] Value { get; } = new double[RowOrder.BlockRows];

    public double[][] Score { get; } = New(predictors);

    public double[][] Curvature { get; } = New(predictors * (predictors + 1) / 2);

    public double[][] Skew { get; } = New(predictors);

    /// <summary>Whatever a density wants to keep from block to block.</summary>
    public Dictionary<Type, object> Workspaces { get; } = [];

    public static (int A, int B)[] PairsOf(int predictors) =>
        [.. Enumerable.Range(0, predictors).Select(a => (a, a)), .. CorrelationChart.Entries(predictors)];

    private static double[][] New(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[RowOrder.BlockRows])];
}

/// <summary>The log density at some hyperparameters, then its derivative in each of them.</summary>
internal delegate RowDensity[] RowDensities(ReadOnlySpan<double> hyperparameters);

/// <summary>A function of independent rows at fixed hyperparameters: ℓ = constant + Σ f(ηᵢ).</summary>
internal abstract class RowDensity(double constant)
{
    /// <summary>The part of ℓ that does not depend on η.</summary>
    public double Constant => constant;

    /// <summary>The statistics are padded with zeros, as <see cref="RowOrder.Sum"/> leaves them.</summary>
    public static RowDensity Of<TFormula>(TFormula formula, double[] first, double[] second, double constant)
        where TFormula : struct, IRowFormula => new ClosedForm<TFormula>(formula, first, second, constant);

    /// <summary>Gives the block's sum of f, and fills the scores and curvatures.</summary>
    public abstract double Evaluate(Simd simd, RowBlock block, RowBuffers rows);

    /// <summary>Fills the skews with t = ∇ tr(CS), and may overwrite the scores and curvatures.</summary>
    public abstract void Contract(Simd simd, RowBlock block, RowBuffers rows);

    private sealed class ClosedForm<TFormula>(TFormula formula, double[] first, double[] second, double constant)
        : RowDensity(constant)
        where TFormula : struct, IRowFormula
    {
        [MethodImpl(Hot)]
        public override double Evaluate(Simd simd, RowBlock block, RowBuffers rows) =>
            simd.Run(new Loop<TFormula>(formula, first, second, block.FirstRow, block.Rows, rows));

        public override void Contract(Simd simd, RowBlock block, RowBuffers rows)
        {
            Evaluate(simd, block, rows);
            simd.Multiply(rows.Variance[0], rows.Skew[0], rows.Skew[0]);
        }
    }

    private readonly struct Loop<TFormula>(
        TFormula formula,
        double[] first,
        double[] second,
        int start,
        int count,
        RowBuffers rows
    ) : ILaneLoop
        where TFormula : struct, IRowFormula
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            int padded = (count + T.Count - 1) / T.Count * T.Count;
            ref double x = ref GetReference(rows.Eta[0].AsSpan(0, padded));
            ref double a = ref GetReference(first.AsSpan(start, padded)),
                b = ref GetReference(second.AsSpan(start, padded));
            ref double score = ref rows.Score[0][0],
                curvature = ref rows.Curvature[0][0],
                skew = ref rows.Skew[0][0];
            TFormula local = formula;
            T sum = 0.0;
            for (int i = 0; i < padded; i += T.Count)
            {
                Expansion<T> row = local.At(T.Load(in x, i), T.Load(in a, i), T.Load(in b, i));
                sum += row.Value;
                row.Score.Store(ref score, i);
                row.Curvature.Store(ref curvature, i);
                row.Skew.Store(ref skew, i);
            }

            return sum.Sum();
        }
    }
}
