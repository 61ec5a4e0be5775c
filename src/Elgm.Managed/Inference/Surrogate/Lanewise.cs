namespace Elgm.Inference;

/// <summary>Many points are held as an array for each coordinate, of a length that any vector's divides.</summary>
internal static class Lanewise
{
    /// <summary>The most numbers in a vector.</summary>
    public const int Width = 8;

    /// <summary>A copy that ends in zeros.</summary>
    public static double[] Padded(double[] values)
    {
        double[] padded = new double[(values.Length + Width - 1) / Width * Width];
        values.CopyTo(padded, 0);
        return padded;
    }

    /// <summary>Some points, by coordinate.</summary>
    public static double[][] ByCoordinate(IReadOnlyList<double[]> points, int dimension) =>
        [.. Enumerable.Range(0, dimension).Select(j => Padded([.. points.Select(point => point[j])]))];

    /// <summary>One of the points.</summary>
    public static double[] Point(double[][] byCoordinate, int index) =>
        Array.ConvertAll(byCoordinate, values => values[index]);

    public static double[][] Zeros(int dimension, int count) =>
        [.. Enumerable.Range(0, dimension).Select(_ => new double[count])];
}
