using MathNet.Numerics.Distributions;

namespace Elgm.Numerics;

/// <summary>
/// Standard normal vectors that are spread more evenly than random ones, in mirrored pairs. Pair k has the normal quantiles
/// of the fractional parts of k √p, with a prime p for each coordinate (Richtmyer's sequence).
/// </summary>
internal sealed class EvenNormals(int dimension)
{
    private readonly double[][] _byCoordinate = [.. Enumerable.Repeat(Array.Empty<double>(), dimension)];

    /// <summary>At least the first so many vectors, by coordinate. The count is even.</summary>
    public double[][] First(int count)
    {
        int prime = 1;
        for (int j = 0; j < dimension && _byCoordinate[j].Length < count; j++)
        {
            prime = NextPrime(prime);
            int known = _byCoordinate[j].Length;
            Array.Resize(ref _byCoordinate[j], count);
            double step = Math.Sqrt(prime);
            for (int i = known; i < count; i += 2)
            {
                double turns = (i / 2 + 1) * step;
                _byCoordinate[j][i] = Normal.InvCDF(0, 1, turns - Math.Floor(turns));
                _byCoordinate[j][i + 1] = -_byCoordinate[j][i];
            }
        }

        return _byCoordinate;
    }

    private static int NextPrime(int after)
    {
        int candidate = after + 1;
        while (Enumerable.Range(2, candidate - 2).Any(divisor => candidate % divisor == 0))
            candidate++;
        return candidate;
    }
}
