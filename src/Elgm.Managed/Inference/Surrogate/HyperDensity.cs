using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The density of a coordinate of θ, and the coordinate's map to the natural scale.</summary>
internal sealed record CoordinateDensity(LogCurve Curve, Transform Transform);

/// <summary>
/// The marginal density of one coordinate of θ. The quadrature's nodes are too few to show a skewed tail, so this
/// follows the ridge of the surface out on both sides, and at each stop integrates over the other coordinates: it finds
/// their conditional mode and curvature, traces the density along each axis there, and multiplies the axes' integrals.
/// With two hyperparameters that is the whole integral. With more it assumes the axes independent within a slice.
/// </summary>
internal sealed class HyperDensity
{
    /// <summary>A height, relative to the top, that changes no summary much.</summary>
    public const double Negligible = 0.03;

    public const double HeaviestTail = 0.95;

    // A slice is blurred if its rounding error is over this, and so many times the mode's. Far ranges make a field's Q that stiff.
    private const double Blur = 1e-4,
        BlurGrowth = 100;

    // Along the ridge the knots reach about one part in a thousand of the top, and the cubics err by about 1%.
    private static readonly CurveTracer Ridge = new(FirstStep: 1.5, Depth: 7, Roughness: 0.15);

    // An axis needs only its area, and two knots give that for a normal density.
    private static readonly CurveTracer Across = new(FirstStep: 2.25, Depth: 2, Roughness: 0.4);

    private readonly Slice[] _slices;
    private readonly Transform _transform;

    private HyperDensity(LogCurve curve, Slice[] slices, Transform transform) =>
        (Curve, _slices, _transform) = (curve, slices, transform);

    /// <summary>The density of the coordinate.</summary>
    public LogCurve Curve { get; }

    /// <summary>The result alone, without the latent fields that the slices hold.</summary>
    public CoordinateDensity Marginal => new(Curve, _transform);

    /// <summary>The density at the higher of the trace's two ends, relative to the top.</summary>
    public double EndHeight =>
        Math.Exp(Math.Max(Curve.Knots[0].Value, Curve.Knots[^1].Value) - Curve.Knots.Max(knot => knot.Value));

    /// <inheritdoc cref="DiagnosticKind.HeavyTail"/>
    public double TailWeight => _transform.IsExponential ? 2 / Math.Max(0.01, -Curve.Knots[^1].Slope) : 0;

    /// <summary>The height, relative to the top, to which the density rises again after a fall; zero if it does not.</summary>
    public double SecondMode
    {
        get
        {
            // A shallower dip than this may be the error of the slices.
            const double Dip = 0.15;
            double[] values = [.. Curve.Knots.Select(knot => knot.Value)];
            return Enumerable
                .Range(1, values.Length - 2)
                .Max(k =>
                    Math.Min(values[..k].Max(), values[k..].Max()) is var lower && lower > values[k] + Dip
                        ? Math.Exp(lower - values.Max())
                        : 0
                );
        }
    }

    /// <summary>Whether it has one mode and light tails, which were followed to their ends.</summary>
    public bool IsPlain => EndHeight <= Negligible && SecondMode <= Negligible && TailWeight <= HeaviestTail;

    public static HyperDensity Trace(Surface surface, Peak peak, int coordinate)
    {
        int size = peak.Mode.Theta.Length;
        Frame frame = Frame.Of(peak.Frame.Covariance(size), coordinate)!;
        double[] ridge = frame.Axes[0];
        double sd = ridge[coordinate],
            origin = peak.Mode.Theta[coordinate];
        Transform transform = surface.Space.TransformOf(coordinate);

        // The variance of exp θ weighs the density by exp 2θ.
        CurveTracer tracer = Ridge with { Tilt = transform.IsExponential ? 2 * sd : 0 };
        Traced<Slice>? centre = Integrate(
            surface,
            0,
            new Slice(peak.Mode, new Frame(frame.Axes[1..], frame.LogVolume - Math.Log(sd)), ridge)
        );
        double blur = Math.Max(Blur, BlurGrowth * peak.Mode.Latent.Rounding);
        List<Traced<Slice>> slices = centre is null
            ? []
            : tracer.Trace(centre, (x, near) =>
                near.State.Move(surface, x - near.Knot.X) is { } slice && Integrate(surface, x, slice) is { } traced
                    ? traced with
                    {
                        IsBlurred = slice.Centre.Latent.Rounding > blur,
                    }
                    : null
            );
        if (slices.Count < 3)
            throw new FitException(
                $"the density of {surface.Space.NameOf(coordinate)} could not be followed away from its mode: {surface.Failure}"
            );

        Knot[] knots =
        [
            .. slices.Select(slice => new Knot(origin + sd * slice.Knot.X, slice.Knot.Value, slice.Knot.Slope / sd)),
        ];
        return new HyperDensity(new LogCurve(knots), [.. slices.Select(slice => slice.State)], transform);
    }

    /// <summary>The slice at any value of the coordinate, reached from the nearest that was traced.</summary>
    public Slice? SliceAt(Surface surface, int coordinate, double value)
    {
        Slice near = _slices.MinBy(slice => Math.Abs(slice.Centre.Theta[coordinate] - value))!;
        return near.Move(surface, (value - near.Centre.Theta[coordinate]) / near.Ridge[coordinate]);
    }

    /// <summary>The log integral of a slice, and its slope in x: the average over the slice of the slope along the ridge.</summary>
    private static Traced<Slice>? Integrate(Surface surface, double x, Slice slice)
    {
        (SurfacePoint centre, Frame frame, double[] ridge) = slice;
        double central = centre.Gradient.Dot(ridge),
            value = centre.Value + frame.LogVolume,
            slope = central;
        foreach (double[] axis in frame.Axes)
        {
            Traced<SurfacePoint>? OnAxis(double z, SurfacePoint? point) =>
                point is null ? null : new(new Knot(z, point.Value - centre.Value, point.Gradient.Dot(axis)), point);

            List<Traced<SurfacePoint>> line = Across.Trace(OnAxis(0, centre)!, (z, near) =>
                OnAxis(z, surface.At(centre.Theta.Plus(z, axis), near.State))
            );
            if (line.Count < 2)
                return null;
            var curve = new LogCurve([.. line.Select(traced => traced.Knot)]);
            value += curve.LogIntegral;

            // The slope along the axis averages to zero, so any multiple of it may be taken out first. Taking out
            // the linear trend keeps the interpolation's error from depending on how well the ridge is known.
            (Traced<SurfacePoint> low, Traced<SurfacePoint> high) = (line[0], line[^1]);
            double trend =
                (high.State.Gradient.Dot(ridge) - low.State.Gradient.Dot(ridge)) / (high.Knot.Slope - low.Knot.Slope);
            slope += curve.Expectation([
                .. line.Select(traced => traced.State.Gradient.Dot(ridge) - trend * traced.Knot.Slope - central),
            ]);
        }

        return double.IsFinite(value + slope) ? new(new Knot(x, value, slope), slice) : null;
    }
}
