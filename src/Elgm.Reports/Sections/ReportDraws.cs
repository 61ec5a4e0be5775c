using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;
using Elgm.Posteriors;

namespace Elgm.Reports;

/// <summary>Joint draws, of which only the splines' coefficients and the responses' replicates are kept.</summary>
internal sealed class ReportDraws
{
    private const int Count = 300;

    private readonly int[] _places;
    private readonly Kept[] _draws;

    private ReportDraws(int[] places, Kept[] draws)
    {
        _places = places;
        _draws = draws;
    }

    public static ReportDraws Take(
        FittedModel fitted,
        TermView[] terms,
        PredictiveCheck[] checks,
        CancellationToken cancellation
    )
    {
        int[] places = [.. terms.Where(view => IsSpline(view.Term)).SelectMany(view => view.Places).Order()];
        if (places.Length == 0 && checks.Length == 0)
            return new(places, []);

        Kept Keep(FieldDraw draw, RandomStream stream) =>
            new(
                Array.ConvertAll(places, place => draw.Latent[place]),
                Array.ConvertAll(checks, check => check.Replicate(draw, stream))
            );
        return new(places, new Sampler(fitted).Fields(Count, fitted.Options.Seed, Keep, places.Length, cancellation));
    }

    /// <summary>The draws of a spline's coefficient, by its place in the latent field.</summary>
    public double[] Coefficient(int place)
    {
        int k = Array.BinarySearch(_places, place);
        return Array.ConvertAll(_draws, draw => draw.Coefficients[k]);
    }

    /// <summary>Each draw's replicate of the response of one of the checks.</summary>
    public double[][] Replicates(int check) => Array.ConvertAll(_draws, draw => draw.Replicates[check]);

    private static bool IsSpline(LatentTerm term) =>
        term switch
        {
            VaryingTerm varying => IsSpline(varying.Inner),
            CopiedTerm copied => IsSpline(copied.Inner),
            _ => term is SplineTerm,
        };

    private sealed record Kept(double[] Coefficients, double[][] Replicates);
}
