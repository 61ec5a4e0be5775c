using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// A likelihood joined to a design: all that inference knows of the data. It speaks of the latent field w and never
/// of rows, so its curvature C = −∇²ℓ in the predictors may have any structure. It is only read, so threads share it.
/// </summary>
internal abstract class BoundLikelihood
{
    /// <summary>The pattern of H = Q + ZᵀCZ.</summary>
    public abstract SymmetricPattern Pattern { get; }

    /// <summary>Whether ℓ is known to be quadratic in w, which makes the Laplace approximation exact.</summary>
    public bool IsQuadratic { get; init; }

    /// <summary>
    /// Whether single rows may be convex in η, as outliers are under a heavy tail, and so give the latent field several
    /// modes.
    /// </summary>
    public bool MayFold { get; init; }

    public abstract LikelihoodPass NewPass(Backend backend);

    /// <summary>The same likelihood from sums over its rows, where some suffice, taken at a point near the data.</summary>
    public virtual BoundLikelihood Summed(double[] near) => this;
}

/// <summary>
/// One thread's workspace for passes over the data. Matrices are values on the pattern of H, and a covariance Σ comes
/// folded (see <see cref="SymmetricPattern.Fold"/>). Results overwrite their destinations.
/// </summary>
internal abstract class LikelihoodPass
{
    /// <summary>The threads that a pass may use. The result does not depend on it.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>
    /// Whether the data can fix non-linear functions of w so tightly that a straight step soon leaves the ridge of ℓ.
    /// </summary>
    public virtual bool HasCurvedRidges => false;

    /// <summary>
    /// Where the curvature is approximate, about how far that moves log p(y | θ), as the last differentiation found.
    /// </summary>
    public virtual double CurvatureError => 0;

    /// <summary>
    /// Off such a ridge the scores are wild, and so is the curvature that they weigh. After this call, the next
    /// expansion's curvature takes the scores that the last one predicts for the end of this step, as a primal-dual
    /// method does.
    /// </summary>
    public virtual void Anticipate(ReadOnlySpan<double> step) { }

    /// <summary>
    /// Sets the likelihood's own hyperparameters, on their natural scale, for the passes that follow.
    /// </summary>
    public virtual void Set(ReadOnlySpan<double> hyperparameters) { }

    /// <summary>
    /// ℓ(w) with every constant, Zᵀ∇ℓ and, unless its span is empty, ZᵀCZ. Outside the support ℓ is −∞ or NaN, and the
    /// rest is unused.
    /// </summary>
    public abstract double Expand(double[] w, Span<double> gradient, Span<double> curvature);

    /// <summary>
    /// Where ZᵀCZ can be indefinite, writes a positive semi-definite stand-in at the last expansion's point.
    /// </summary>
    public virtual bool TryScoring(Span<double> curvature) => false;

    /// <summary>
    /// As <see cref="Expand"/>, but averaged over the Gaussian N(w, Σ); NaN where the structure does not allow that.
    /// </summary>
    public virtual double ExpandAverage(
        double[] w,
        double[] covariance,
        Span<double> gradient,
        Span<double> curvature
    ) => double.NaN;

    /// <summary>The third-order terms of the Laplace gradient, with S = ZΣZᵀ held fixed.</summary>
    /// <param name="w">The mode.</param>
    /// <param name="covariance">Σ; empty for zero.</param>
    /// <param name="skew">Zᵀt, where t = ∇ tr(CS).</param>
    /// <param name="direct">∂ⱼℓ − ½ tr(S ∂ⱼC), for each of the likelihood's hyperparameters.</param>
    /// <param name="mixed">Zᵀ∂ⱼ∇ℓ, for each of them.</param>
    public abstract void Differentiate(
        double[] w,
        double[] covariance,
        Span<double> skew,
        Span<double> direct,
        ReadOnlySpan<double[]> mixed
    );
}
