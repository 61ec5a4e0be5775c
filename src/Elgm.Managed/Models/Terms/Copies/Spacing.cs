namespace Elgm.Models;

/// <summary>
/// How far apart the observed times of an autoregression are. The data show only the correlation over such gaps, so the
/// default prior is on that, and does not depend on the unit of time.
/// </summary>
/// <param name="Step">A short but common gap: their lower quartile.</param>
/// <param name="ShowsSign">Whether the data can tell a negative ρ from a positive one.</param>
internal sealed record Spacing(double Step, bool ShowsSign)
{
    /// <summary>Beyond this, ρ is so near 1 that a double has too few digits for the rest.</summary>
    public const double LongestStep = 1e9;

    /// <summary>ρ to the power of the step is uniform.</summary>
    public Prior Prior
    {
        get
        {
            if (Step == 1)
                return Prior.Uniform(-1, 1);
            return ShowsSign ? Prior.Of(new UniformPowerPrior(Step)) : Prior.Beta(Step, 1);
        }
    }

    public double Start => Math.Pow(0.5, 1 / Step);

    public static Spacing Of(CopyLayout observed)
    {
        double[] gaps = [.. observed.Gaps.Where(double.IsFinite).Order()];
        double step = gaps.Length == 0 ? 1 : gaps[(gaps.Length - 1) / 4];

        // Even gaps hide the sign, and at irregular times a sign that turns with every unit means nothing.
        bool isRegular = Array.TrueForAll(gaps, gap => gap % step == 0);
        return new Spacing(step, isRegular && double.IsOddInteger(step));
    }
}
