using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// The defaults by which a latent term lays out its values, where an earlier release may have had others.
/// </summary>
internal class TermRules
{
    /// <summary>The knots of <c>s(x, k)</c>.</summary>
    public virtual SplineKnots Knots(string spline, NumberColumn x, double? k) =>
        SplineKnots.Over(spline, x, k ?? SplineTerm.DefaultSize);
}
