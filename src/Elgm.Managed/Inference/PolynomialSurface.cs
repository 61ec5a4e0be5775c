using Elgm.Algebra;
using Elgm.Priors;

namespace Elgm.Inference;

/// <summary>
/// A quartic in the standardised θ, fitted to the values and gradients at the quadrature's nodes. With much data the
/// surface is so nearly a parabola that this stands in for it, and tracing the densities then costs nothing.
/// </summary>
internal sealed class PolynomialSurface : Surface
{
    /// <summary>A grid of this many points reaches 2.9 sds, and has twice the numbers that a quartic needs along an axis.</summary>
    public const int FewestPoints = 5;

    /// <summary>Beyond this many hyperparameters, such a grid costs more than the traces that it saves.</summary>
    public const int MostDimensions = 4;

    private const int Degree = 4;

    // The most that a value or a slope may be missed by, times the square root of the density relative to the mode's.
    private const double LargestMiss = 0.01;

    private readonly Peak _peak;
    private readonly int[][] _powers;

    // z = L⁻¹(θ − θ̂), by rows.
    private readonly double[][] _standardise;
    private double[] _coefficients = [];

    private PolynomialSurface(HyperSpace space, Peak peak)
        : base(space)
    {
        double[,] curvature = peak.Frame.Covariance(space.Dimension).Inverse()!;
        (_peak, _standardise) = (peak, [.. peak.Frame.Axes.Select(axis => curvature.Times(axis))]);
        _powers = [.. _standardise.Aggregate<double[], IEnumerable<int[]>>(
            [[]], (shorter, _) => shorter.SelectMany(powers => Enumerable.Range(0, Degree + 1 - powers.Sum()).Select(power => (int[])[.. powers, power])))];
    }

    /// <summary>The fit by weighted least squares; null if it misses a point by too much.</summary>
    public static PolynomialSurface? Through(HyperSpace space, Peak peak, IEnumerable<SurfacePoint> points)
    {
        var surface = new PolynomialSurface(space, peak);
        (double[] Terms, double Target, double Weight)[] rows = [.. points.SelectMany(surface.Equations)];
        double[,] normal = SmallMatrix.Of(surface._powers.Length, (a, b) => rows.Sum(row => row.Weight * row.Terms[a] * row.Terms[b]));
        if (normal.Inverse() is not { } inverse)
            return null;
        surface._coefficients = inverse.Times(SmallMatrix.Vector(normal.Size(), a => rows.Sum(row => row.Weight * row.Terms[a] * row.Target)));
        return Array.TrueForAll(rows, row => Math.Sqrt(row.Weight) * Math.Abs(row.Terms.Dot(surface._coefficients) - row.Target) < LargestMiss) ? surface : null;
    }

    /// <summary>The point's latent field is the mode's.</summary>
    public override SurfacePoint At(double[] theta, SurfacePoint? near)
    {
        double[] z = Standardise(theta), slopes = SmallMatrix.Vector(z.Length, axis => Terms(z, axis).Dot(_coefficients));
        return new(
            theta, _peak.Mode.Value + Terms(z, -1).Dot(_coefficients), SmallMatrix.Vector(z.Length, j => slopes.Index().Sum(slope => slope.Item * _standardise[slope.Index][j])), _peak.Mode.Latent);
    }

    private IEnumerable<(double[], double, double)> Equations(SurfacePoint point)
    {
        (double[] z, double height) = (Standardise(point.Theta), point.Value - _peak.Mode.Value);
        double weight = Math.Exp(Math.Min(0, height));
        return [(Terms(z, -1), height, weight), .. _peak.Frame.Axes.Select((direction, axis) => (Terms(z, axis), point.Gradient.Dot(direction), weight))];
    }

    private double[] Standardise(double[] theta) => Array.ConvertAll(_standardise, row => row.Dot(theta.Plus(-1, _peak.Mode.Theta)));

    /// <summary>Each monomial at z, or its derivative along an axis.</summary>
    private double[] Terms(double[] z, int axis) => Array.ConvertAll(_powers, powers =>
    {
        double term = axis < 0 ? 1 : powers[axis];
        for (int j = 0; j < z.Length; j++)
        {
            for (int k = j == axis ? 1 : 0; k < powers[j]; k++)
                term *= z[j];
        }

        return term;
    });
}
