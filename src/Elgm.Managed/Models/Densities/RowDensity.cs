using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>The log density at some hyperparameters, then its derivative in each of them.</summary>
internal delegate RowDensity[] RowDensities(ReadOnlySpan<double> hyperparameters);

/// <summary>A closed form, still to be given its two statistics and its constant.</summary>
internal delegate RowDensity ClosedFormDensity(double[] first, double[] second, double constant);

/// <summary>A function of independent rows at fixed hyperparameters: ℓ = constant + Σ f(ηᵢ).</summary>
internal abstract class RowDensity(double constant)
{
    /// <summary>The part of ℓ that does not depend on η.</summary>
    public double Constant => constant;

    /// <summary>The statistics are padded with zeros, as <see cref="RowOrder.Sum"/> leaves them.</summary>
    public static RowDensity Of<TFormula>(TFormula formula, double[] first, double[] second, double constant)
        where TFormula : struct, IRowFormula => new FormulaDensity<TFormula>(formula, first, second, constant);

    /// <summary>The same for a formula with no parameters.</summary>
    public static RowDensity Of<TFormula>(double[] first, double[] second, double constant)
        where TFormula : struct, IRowFormula => Of(default(TFormula), first, second, constant);

    /// <summary>Gives the block's sum of f, and fills the scores and curvatures.</summary>
    public abstract double Evaluate(Simd simd, RowBlock block, RowBuffers rows);

    /// <summary>Fills the skews with t = ∇ tr(CS), and may overwrite the scores and curvatures.</summary>
    public abstract void Contract(Simd simd, RowBlock block, RowBuffers rows);
}
