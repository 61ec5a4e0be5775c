using Elgm.Data;

namespace Elgm.Models;

/// <summary>The change in a covariate that a default prior on its effect is measured against.</summary>
internal static class CovariateScale
{
    // The bulk is what lies within so many of its own sds. A normal covariate loses 1.3% of its sd by that.
    private const double Reach = 3;

    // Trimming stops once it leaves more of the sd than this, so that most covariates keep their plain sd.
    private const double LightTails = 0.9;

    // A covariate that is nearly always zero could be trimmed for ever.
    private const int MostTrimmings = 3;
    private const double LargestStretch = 10;

    /// <summary>The sd of a covariate's bulk, or its size if it is constant. No values stand for ones.</summary>
    public static double TypicalChange(this NumberColumn x)
    {
        if (x.Values.IsEmpty)
            return 1;
        double sd = x.Varies() ? x.StandardDeviation() : 0;
        if (sd > 0)
            return sd / x.Stretch();
        return x.Values.Span[0] == 0 ? 1 : Math.Abs(x.Values.Span[0]);
    }

    /// <summary>
    /// How many times a covariate's sd is that of its bulk. It is 1 unless a long tail or outliers make the sd.
    /// </summary>
    public static double Stretch(this NumberColumn x)
    {
        if (x.Values.IsEmpty)
            return 1;

        Bulk whole = Within(x, x.Mean(), double.PositiveInfinity);
        Bulk bulk = whole;
        for (int trimming = 0; trimming < MostTrimmings; trimming++)
        {
            // The bulk of a rare indicator is one value, which says nothing of how much it changes.
            Bulk trimmed = Within(x, bulk.Mean, Reach * bulk.Sd);
            bool isOneValue = !(trimmed.Sd > 1e-6 * whole.Sd);
            if (isOneValue || trimmed.Sd > LightTails * bulk.Sd)
                break;
            bulk = trimmed;
        }

        return bulk == whole ? 1 : Math.Min(whole.Sd / bulk.Sd, LargestStretch);
    }

    /// <summary>Whether a covariate takes more than two values, and so is no indicator.</summary>
    public static bool HasManyValues(this NumberColumn x)
    {
        if (x.Values.IsEmpty)
            return false;
        (double low, double high) = x.Range();
        return x.Select(value => value > low && value < high ? 1 : 0).Total() > 0;
    }

    private static Bulk Within(NumberColumn x, double centre, double reach)
    {
        (double count, double sum, double squares) = x.MomentsWithin(centre, reach);
        double shift = sum / count;
        return new Bulk(centre + shift, Math.Sqrt(Math.Max(0, squares / count - shift * shift)));
    }

    private readonly record struct Bulk(double Mean, double Sd);
}
