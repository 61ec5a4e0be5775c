using Elgm.Algebra;
using Elgm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Inference;

/// <summary>
/// Axes in θ, each about one posterior sd long: the columns of an L with LLᵀ the covariance. With fewer axes than
/// coordinates they span a slice.
/// </summary>
/// <param name="Axes">The columns of L.</param>
/// <param name="LogVolume">log |L|, within the space that they span.</param>
internal sealed record Frame(double[][] Axes, double LogVolume)
{
    /// <summary>The Cholesky factor of a covariance, with one coordinate moved first so that only the first axis changes it.</summary>
    public static Frame? Of(double[,] covariance, int first = 0)
    {
        int size = covariance.Size();
        int[] order = [.. Enumerable.Range(0, size).OrderBy(j => j != first)],
            place = Supernodes.Invert(order);
        return SmallMatrix.Of(size, (i, j) => covariance[order[i], order[j]]).Root() is { } root
            ? new(
                [.. order.Select((_, axis) => SmallMatrix.Vector(size, j => root[place[j], axis]))],
                root.LogDiagonal()
            )
            : null;
    }

    /// <summary>LLᵀ, for a θ with <paramref name="size"/> coordinates.</summary>
    public double[,] Covariance(int size) => SmallMatrix.Of(size, (i, j) => Axes.Sum(axis => axis[i] * axis[j]));

    /// <summary>The frame of the same covariance whose axes are at right angles, the longest first.</summary>
    public Frame Principal()
    {
        MathNet.Numerics.LinearAlgebra.Factorization.Evd<double> parts = Matrix<double>
            .Build.DenseOfArray(Covariance(Axes.Length))
            .Evd(Symmetricity.Symmetric);
        return this with
        {
            Axes =
            [
                .. Axes.Select((_, a) => (parts.EigenVectors.Column(a) * Math.Sqrt(parts.D[a, a])).ToArray())
                    .OrderByDescending(axis => axis.Dot(axis)),
            ],
        };
    }

    /// <summary>origin + Lz.</summary>
    public double[] Place(double[] origin, double[] z) =>
        Axes.Zip(z).Aggregate(origin, (sum, term) => sum.Plus(term.Second, term.First));

    /// <summary>
    /// The frame that fits the curvature at a point, from differences of exact gradients along this one's axes; null
    /// if the surface is not concave there. A lower triangular frame stays so.
    /// </summary>
    public Frame? Refit(Surface surface, SurfacePoint at, double step, bool central) =>
        Refit(at, Probe(surface, at, step, central), step);

    /// <summary>The surface a step along each axis, and then a step back along each if the differences are central.</summary>
    public SurfacePoint?[] Probe(Surface surface, SurfacePoint at, double step, bool central) =>
        surface.AlongEach(
            at,
            [.. Axes.Select(axis => (step, axis)), .. central ? Axes.Select(axis => (-step, axis)) : []]
        );

    /// <summary>The frame that fits those probes.</summary>
    public Frame? Refit(SurfacePoint at, SurfacePoint?[] probes, double step)
    {
        bool central = probes.Length > Axes.Length;
        if (probes.Contains(null))
            return null;
        double[][] change =
        [
            .. Axes.Select((_, a) => (central ? probes[Axes.Length + a]! : at).Gradient.Plus(-1, probes[a]!.Gradient)),
        ];
        double width = central ? 2 * step : step;
        double[,] curvature = SmallMatrix.Of(Axes.Length, (a, b) =>
            (change[a].Dot(Axes[b]) + change[b].Dot(Axes[a])) / (2 * width)
        );
        return curvature.Inverse()?.Root() is { } root
            ? new(
                [.. Axes.Select((_, a) => Place(new double[at.Theta.Length], root.Column(a)))],
                LogVolume + root.LogDiagonal()
            )
            : null;
    }
}
