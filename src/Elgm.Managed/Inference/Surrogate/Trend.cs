using System.Numerics;
using System.Runtime.CompilerServices;

namespace Elgm.Inference;

/// <summary>
/// The broad shape of log p(y | θ), in warped coordinates x: a curve for each coordinate, and a product for each pair.
/// <c>Σⱼ (aⱼxⱼ + ½bⱼxⱼ² + Σₘ cⱼₘ √(s² + (xⱼ − tₘ)²)) + Σⱼ Σₖ₍ₖ₌₀…ⱼ₋₁₎ hⱼₖxⱼxₖ</c>. The roots bend a curve without growing
/// faster than a line, as a higher power would.
/// </summary>
/// <param name="Warps">The map from each θⱼ to xⱼ.</param>
/// <param name="Curves">For each coordinate a, b and then the c's.</param>
/// <param name="Products">h, which is symmetric with a diagonal of zeros.</param>
internal sealed record Trend(Warp[] Warps, double[][] Curves, double[][] Products)
{
    public const int CurveTerms = 5;

    // s², and the t's: the bends are gentle, and spread over the points.
    private const double Softness = 2.25;
    private static readonly double[] Bends = [-1.5, 0, 1.5];

    /// <summary>The derivative in x of one term of a curve.</summary>
    public static double TermSlope(int term, double x)
    {
        if (term < 2)
            return term == 0 ? 1 : x;
        double gap = x - Bends[term - 2];
        return gap / Math.Sqrt(Softness + gap * gap);
    }

    /// <summary>A run of some values of θ, which are given by coordinate, as x.</summary>
    public double[][] Warped(double[][] thetas, int first, int count)
    {
        double[][] x = Lanewise.Zeros(thetas.Length, count);
        for (int j = 0; j < x.Length; j++)
            Warps[j].Map(thetas[j].AsSpan(first, count), x[j]);
        return x;
    }

    /// <summary>The derivative in xⱼ at one point.</summary>
    public double Slope(int j, double[] x)
    {
        double slope = 0;
        for (int term = 0; term < CurveTerms; term++)
            slope += Curves[j][term] * TermSlope(term, x[j]);
        for (int k = 0; k < x.Length; k++)
            slope += Products[j][k] * x[k];
        return slope;
    }

    /// <summary>Adds the trend at each of many points, which are given by coordinate.</summary>
    [MethodImpl(Hot)]
    public void AddTo(double[][] x, Span<double> destination)
    {
        for (int i = 0; i < destination.Length; i += Vector<double>.Count)
        {
            var sum = new Vector<double>(destination[i..]);
            for (int j = 0; j < x.Length; j++)
            {
                double[] curve = Curves[j];
                double[] products = Products[j];
                var own = new Vector<double>(x[j], i);
                Vector<double> factor = Vector.Create(curve[0]) + curve[1] / 2 * own;
                for (int k = 0; k < j; k++)
                    factor += products[k] * new Vector<double>(x[k], i);
                sum += factor * own;
                for (int m = 0; m < Bends.Length; m++)
                {
                    Vector<double> gap = own - Vector.Create(Bends[m]);
                    sum += curve[2 + m] * Vector.SquareRoot(Vector.Create(Softness) + gap * gap);
                }
            }

            sum.CopyTo(destination[i..]);
        }
    }
}
