using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A function's value and gradient at a place.</summary>
internal sealed record Sample(double[] Place, double Value, double[] Gradient)
{
    public Sample Plus(double scale, (double Value, double[] Gradient) other) =>
        new(Place, Value + scale * other.Value, Gradient.Plus(scale, other.Gradient));

    public Sample Plus(double scale, Sample other) => Plus(scale, (other.Value, other.Gradient));
}

/// <summary>
/// Interpolates a smooth function of θ from its nearest samples, and estimates the error. The function is taken to be a Matérn process
/// with ν = 7/2, whose variance is fitted to those samples. Its range is several times their spread, so that it reproduces
/// cubics almost exactly, and only what a cubic cannot explain counts towards the error.
/// </summary>
internal sealed class LocalKriging
{
    private const double RangeInSpreads = 4;

    // With their gradients, this many samples for each dimension hold over twice the numbers that a cubic needs.
    private const int Neighbours = 5;

    // Fewer say nothing of the error.
    private const int Fewest = 3;

    // The columns of L and the rows of its inverse: distances are measured in z = L⁻¹θ.
    private readonly double[][] _axes,
        _inverse;
    private readonly List<Sample> _standardised = [];

    public LocalKriging(Frame frame, IEnumerable<Sample> samples)
    {
        double[,] curvature = frame.Covariance(frame.Axes.Length).Inverse()!;
        (_axes, _inverse) = (frame.Axes, [.. frame.Axes.Select(axis => curvature.Times(axis))]);
        foreach (Sample sample in samples)
            Add(sample);
    }

    public void Add(Sample sample) =>
        _standardised.Add(
            new(Standardise(sample.Place), sample.Value, Array.ConvertAll(_axes, axis => axis.Dot(sample.Gradient)))
        );

    /// <summary>In the frame's units.</summary>
    public double Distance(double[] a, double[] b) => Length(Standardise(a.Plus(-1, b)));

    /// <summary>The estimate at θ and the sd of its value; null if the samples are too few, or too close together to tell apart.</summary>
    public (Sample Estimate, double Error)? At(double[] theta)
    {
        double[] z = Standardise(theta);
        return
            _standardised.Count >= Fewest
            && From(
                [.. _standardised.OrderBy(sample => Length(sample.Place.Plus(-1, z))).Take(Neighbours * z.Length)],
                z
            )
                is var (estimate, error)
            ? (
                new(
                    theta,
                    estimate.Value,
                    SmallMatrix.Vector(z.Length, j => estimate.Gradient.Dot(Array.ConvertAll(_inverse, row => row[j])))
                ),
                error
            )
            : null;
    }

    private static double Length(double[] x) => Math.Sqrt(x.Dot(x));

    private static (Sample Estimate, double Error)? From(Sample[] samples, double[] place)
    {
        int width = place.Length + 1;
        double range = RangeInSpreads * Length(samples[^1].Place.Plus(-1, place)),
            level = samples[0].Value;
        double[][] offsets =
        [
            .. samples.Select(sample => SmallMatrix.Vector(place.Length, j => (sample.Place[j] - place[j]) / range)),
        ];
        double[] data =
        [
            .. samples.SelectMany(sample =>
                sample.Gradient.Select(slope => slope * range).Prepend(sample.Value - level)
            ),
        ];

        double[][][,] blocks =
        [
            .. offsets.Select((x, a) => offsets[..(a + 1)].Select(y => Covariance(x.Plus(-1, y))).ToArray()),
        ];
        if (
            SmallMatrix.Of(data.Length, (p, q) => q > p ? 0 : blocks[p / width][q / width][p % width, q % width]).Root()
            is not { } root
        )
            return null;
        double[][,] across = Array.ConvertAll(offsets, Covariance);
        double[] With(int part) => SmallMatrix.Vector(data.Length, p => across[p / width][p % width, part]);
        double[] weights = root.SolveWithRoot(data),
            own = With(0);
        double variance = data.Dot(weights) / data.Length * Math.Abs(1 - own.Dot(root.SolveWithRoot(own)));
        return (
            new(
                place,
                level + own.Dot(weights),
                SmallMatrix.Vector(place.Length, j => With(j + 1).Dot(weights) / range)
            ),
            Math.Sqrt(variance)
        );
    }

    /// <summary>Between the value and gradient at x (the rows) and those at y (the columns), for the gap x − y in ranges.</summary>
    private static double[,] Covariance(double[] gap)
    {
        // k(r) = e⁻ʳ(1 + r + 2r²/5 + r³/15), first = −k′/r and second = −first′/r
        double r = Length(gap),
            decay = Math.Exp(-r) / 15,
            first = decay * (3 + r * (3 + r)),
            second = decay * (1 + r);
        return SmallMatrix.Of(gap.Length + 1, (i, j) => (i, j) switch
            {
                (0, 0) => decay * (15 + r * (15 + r * (6 + r))),
                (0, _) => first * gap[j - 1],
                (_, 0) => -first * gap[i - 1],
                _ => (i == j ? first : 0) - second * gap[i - 1] * gap[j - 1],
            });
    }

    private double[] Standardise(double[] theta) => Array.ConvertAll(_inverse, row => row.Dot(theta));
}
