using System.Runtime.CompilerServices;
using Elgm.Calculus;
using Elgm.Design;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Elgm.Likelihoods;

/// <summary>A function ℓ of a row's predictor η, with ℓ′, the curvature c = −ℓ″, and its skew c′.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Expansion<T>(T value, T score, T curvature, T skew)
{
    public readonly T Value = value, Score = score, Curvature = curvature, Skew = skew;
}

/// <summary>A row's log density, from its predictor and two sufficient statistics. Zero statistics must give zero.</summary>
internal interface IRowFormula
{
    Expansion<T> At<T>(T eta, T first, T second)
        where T : struct, ILanes<T>;
}

/// <summary>Where a block's derivatives go, a value per row.</summary>
internal readonly record struct RowDerivatives(double[] Score, double[] Curvature, double[] Skew);

/// <summary>A formula with its statistics, at fixed hyperparameters: ℓ = constant + Σ formula(ηᵢ).</summary>
internal abstract class RowDensity(double constant)
{
    /// <summary>The part of ℓ that does not depend on η.</summary>
    public double Constant => constant;

    /// <summary>The statistics are padded with zeros, as <see cref="RowOrder.Sum"/> leaves them.</summary>
    public static RowDensity Of<TFormula>(TFormula formula, double[] first, double[] second, double constant)
        where TFormula : struct, IRowFormula => new Typed<TFormula>(formula, first, second, constant);

    /// <summary>The block's sum of the formula. Past the block's rows, <paramref name="eta"/> must be finite.</summary>
    public abstract double Evaluate(Simd simd, RowBlock block, double[] eta, RowDerivatives destination);

    private sealed class Typed<TFormula>(TFormula formula, double[] first, double[] second, double constant) : RowDensity(constant)
        where TFormula : struct, IRowFormula
    {
        public override double Evaluate(Simd simd, RowBlock block, double[] eta, RowDerivatives destination) =>
            simd.Run(new Loop<TFormula>(formula, first, second, block.FirstRow, block.Rows, eta, destination));
    }

    private readonly struct Loop<TFormula>(
        TFormula formula, double[] first, double[] second, int start, int rows, double[] eta, RowDerivatives destination) : ILaneLoop
        where TFormula : struct, IRowFormula
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            int padded = (rows + T.Count - 1) / T.Count * T.Count;
            ref double x = ref GetReference(eta.AsSpan(0, padded));
            ref double a = ref GetReference(first.AsSpan(start, padded)), b = ref GetReference(second.AsSpan(start, padded));
            ref double score = ref GetReference(destination.Score.AsSpan(0, padded));
            ref double curvature = ref GetReference(destination.Curvature.AsSpan(0, padded));
            ref double skew = ref GetReference(destination.Skew.AsSpan(0, padded));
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
