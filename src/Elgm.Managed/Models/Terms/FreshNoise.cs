using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Noise that is independent of the latent values, with a covariance between the rows' points.</summary>
internal sealed class FreshNoise<TPoint>(TPoint[] points, Func<TPoint, TPoint, double> covariance, Backend backend)
    : Extrapolation
    where TPoint : notnull
{
    private (Dictionary<TPoint, int> Places, double[] Root)? _joint;

    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        for (int i = 0; i < variances.Length; i++)
            variances[i] += covariance(points[first + i], points[first + i]);
    }

    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        (Dictionary<TPoint, int> places, double[] root) = _joint ??= Joint();
        double[] noise = new double[places.Count];
        for (int j = 0; j < noise.Length; j++)
            backend.Simd.AddScaled(normal(), root.AsSpan(j * noise.Length + j, noise.Length - j), noise.AsSpan(j));
        for (int row = 0; row < eta.Length; row++)
            eta[row] += places.TryGetValue(points[row], out int place) ? noise[place] : 0;
    }

    private (Dictionary<TPoint, int>, double[]) Joint()
    {
        // A little more variance lets points all but coincide.
        const double Nugget = 1e-10;
        TPoint[] noisy = [.. points.Distinct().Where(point => covariance(point, point) > 0)];
        int count = noisy.Length;
        DenseLimit.Require(count, "joint draws at these new times would have", "ask for summaries, or for fewer times");
        double Entry(int i, int j) => covariance(noisy[i], noisy[j]) * (i == j ? 1 + Nugget : 1);
        double[] root = SmallMatrix.Vector(count * count, k => Entry(k % count, k / count));
        if (!backend.Dense.TryFactor(new Panel(root, count, count)))
            throw new FitException("the covariance at the new times is not positive definite");
        return (noisy.Index().ToDictionary(entry => entry.Item, entry => entry.Index), root);
    }
}
