using Elgm.Models;

namespace Elgm.Inference;

/// <summary>
/// A dear surface for one trace, which is interpolated from the points already known wherever that errs too little to matter,
/// and is evaluated elsewhere. Only its difference from a cheap trend is interpolated.
/// </summary>
/// <param name="exact">The surface itself.</param>
/// <param name="trend">The prior, which has the steepest walls; null where it fails.</param>
/// <param name="peak">Its mode.</param>
/// <param name="known">Samples of log p(y | θ).</param>
/// <param name="traced">The coordinate whose density is wanted.</param>
internal sealed class KrigedSurface(Surface exact, Func<double[], Sample?> trend, Peak peak, Sample[] known, int traced)
    : Surface(exact.Space)
{
    /// <summary>Beyond this many hyperparameters, the points of a trace are too far apart to tell much about each other.</summary>
    public const int MostDimensions = 4;

    // The error allowed in the log density at the top. It grows as the density's square root falls, up to a limit.
    private const double Allowed = 0.005,
        MostAllowed = 0.2;

    private readonly LocalKriging _kriging = new(peak.Frame, Remainders(exact.Space, known, trend));

    // The mode, and the points evaluated here.
    private readonly List<SurfacePoint> _starts = [peak.Mode];

    /// <summary>The samples that were added to the known ones.</summary>
    public IEnumerable<Sample> Added => _starts.Skip(1).Select(point => Evidence(Space, point));

    /// <summary>log p(y | θ) at a point.</summary>
    public static Sample Evidence(HyperSpace space, SurfacePoint point) =>
        new Sample(point.Theta, point.Value, point.Gradient).Plus(-1, space.LogPrior(point.Theta));

    /// <summary>
    /// An earlier fit's samples beyond a new grid, brought up to date. New rows add a small and smooth function of θ, which the
    /// grid shows. A sample is left out if that function cannot be carried as far as it, as when the data have changed a lot.
    /// </summary>
    public static IEnumerable<Sample> Carry(HyperSpace space, Peak peak, Sample[] grid, Sample[] earlier)
    {
        var before = new LocalKriging(peak.Frame, earlier);
        Sample[] changes =
        [
            .. grid.Select(sample => before.At(sample.Place) is (var old, < Allowed) ? sample.Plus(-1, old) : null)
                .OfType<Sample>(),
        ];
        if (changes.Length < grid.Length)
            yield break;
        var change = new LocalKriging(peak.Frame, changes);
        List<Sample> kept = [.. grid];
        foreach (Sample old in earlier)
        {
            // Samples that nearly coincide would turn their small errors into a great roughness.
            if (
                kept.Exists(sample => change.Distance(sample.Place, old.Place) < 0.4)
                || change.At(old.Place) is not var (estimate, error)
            )
                continue;
            Sample updated = old.Plus(1, estimate);
            if (!(error < Tolerated(peak.Mode.Value - updated.Value - space.LogPrior(old.Place).Value, tilt: 0)))
                continue;
            kept.Add(updated);
            yield return updated;
        }
    }

    /// <summary>An interpolated point's latent field is a guess.</summary>
    public override SurfacePoint? At(double[] theta, SurfacePoint? near)
    {
        SurfacePoint start = _starts.MinBy(point => _kriging.Distance(point.Theta, theta))!;
        double tilt = Space.TransformOf(traced).IsExponential
            ? 2 * Math.Max(0, theta[traced] - peak.Mode.Theta[traced])
            : 0;
        Sample? rough = trend(theta);
        if (
            rough is not null
            && _kriging.At(theta) is var (rest, error)
            && rest.Plus(1, rough) is var (_, value, gradient)
            && double.IsFinite(value)
            && error < Tolerated(peak.Mode.Value - value, tilt)
        )
        {
            return new(theta, value, gradient, start.Latent with { Mode = LaplaceSurface.Guess(Space, start, theta) });
        }

        if (exact.At(theta, start) is not { } point)
        {
            Failure = exact.Failure;
            return null;
        }

        if (rough is not null)
            _kriging.Add(new Sample(theta, point.Value, point.Gradient).Plus(-1, rough));
        _starts.Add(point);
        return point;
    }

    private static IEnumerable<Sample> Remainders(HyperSpace space, Sample[] known, Func<double[], Sample?> trend) =>
        known
            .Select(sample =>
                trend(sample.Place) is { } rough ? sample.Plus(1, space.LogPrior(sample.Place)).Plus(-1, rough) : null
            )
            .OfType<Sample>();

    /// <summary>The variance of exp θ weighs the density by the tilt exp 2θ, and may err four times as much.</summary>
    private static double Tolerated(double depth, double tilt) =>
        Math.Min(
            MostAllowed,
            Allowed * Math.Min(Math.Exp(Math.Max(0, depth) / 2), 4 * Math.Exp(Math.Max(0, depth - tilt) / 2))
        );
}
