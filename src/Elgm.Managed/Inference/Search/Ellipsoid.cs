using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>Axes in θ, each about one posterior sd long: the columns of an L with LLᵀ the covariance.</summary>
/// <param name="Axes">The columns of L.</param>
/// <param name="LogVolume">log |L|.</param>
internal sealed record Ellipsoid(double[][] Axes, double LogVolume)
{
    public int Dimension => Axes.Length;

    /// <summary>The Cholesky factor of a covariance; null if that is not positive definite.</summary>
    public static Ellipsoid? Of(double[,] covariance)
    {
        double[,]? root = covariance.Root();
        return root is null ? null : new([.. Enumerable.Range(0, root.Size()).Select(root.Column)], root.LogDiagonal());
    }

    /// <summary>LLᵀ.</summary>
    public double[,] Covariance() => SmallMatrix.SumOfSquares(Dimension, Axes);

    /// <summary>The sd of each coordinate.</summary>
    public double[] Deviations() => SmallMatrix.Vector(Dimension, j => Math.Sqrt(Axes.Sum(axis => axis[j] * axis[j])));

    /// <summary>origin + Lz.</summary>
    public double[] Place(double[] origin, double[] z)
    {
        double[] place = [.. origin];
        for (int a = 0; a < Dimension; a++)
        {
            for (int j = 0; j < place.Length; j++)
                place[j] += z[a] * Axes[a][j];
        }

        return place;
    }

    /// <summary>|Lᵀg|²: the squared length in sds of Newton's step on a gradient g.</summary>
    public double Decrement(double[] gradient) => Axes.Sum(axis => Math.Pow(axis.Dot(gradient), 2));

    /// <summary>The same ellipsoid by axes that are at right angles, the longest first.</summary>
    public Ellipsoid Principal()
    {
        (double[] variances, double[][] directions) = Covariance().Eigen();
        double[][] axes =
        [
            .. directions.Select((direction, a) => new double[Dimension].Plus(Math.Sqrt(variances[a]), direction)),
        ];
        return this with { Axes = [.. axes.OrderByDescending(axis => axis.Dot(axis))] };
    }

    /// <summary>
    /// The ellipsoid of a curvature that was measured along these axes; null unless that is positive definite. Lower
    /// triangular axes stay so.
    /// </summary>
    public Ellipsoid? Refit(double[,] curvature)
    {
        Ellipsoid? inner = curvature.Inverse() is { } covariance ? Of(covariance) : null;
        if (inner is null)
            return null;
        double[] origin = new double[Dimension];
        return new([.. inner.Axes.Select(axis => Place(origin, axis))], LogVolume + inner.LogVolume);
    }
}
