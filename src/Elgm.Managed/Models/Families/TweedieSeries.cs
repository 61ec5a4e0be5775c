using MathNet.Numerics;

namespace Elgm.Models;

/// <summary>
/// The normaliser of <see cref="Tweedie"/>: log(Σⱼ exp(jz) / (j! Γ(jα)) / y), where α = (2 − p)/(p − 1) is the amounts'
/// shape and z depends on y (Dunn and Smyth, 2005).
/// </summary>
internal sealed class TweedieSeries(double dispersion, double power)
{
    // Terms this far below the largest are lost in its rounding.
    private const double Depth = 37;

    // Beyond this many amounts in one response, log j! has no digits after the point.
    private const double LargestPeak = 1e12;

    private readonly double _alpha = (2 - power) / (power - 1);
    private readonly double _alphaSlope = -1 / ((power - 1) * (power - 1));
    private readonly Gammas?[] _known = new Gammas?[512];

    /// <summary>The value, and its derivatives in the dispersion and the power.</summary>
    public (double Value, double[] Gradient) At(double y)
    {
        if (y == 0)
            return (0, [0, 0]);
        double peak = Math.Max(1, Math.Round(Math.Pow(y, 2 - power) / (dispersion * (2 - power))));
        if (!(peak < LargestPeak))
            return (double.NaN, [0, 0]);

        double logRatio = Math.Log(y / ((power - 1) * dispersion));
        double z = _alpha * logRatio - Math.Log(dispersion * (2 - power));
        Sums sums = Sum(peak, z);

        double zInDispersion = -(1 + _alpha) / dispersion;
        double zInPower = _alphaSlope * logRatio - _alpha / (power - 1) + 1 / (2 - power);
        double inDispersion = zInDispersion * sums.MeanJ;
        double inPower = zInPower * sums.MeanJ - _alphaSlope * sums.MeanJDigamma;
        return (sums.LogTotal - Math.Log(y), [inDispersion, inPower]);
    }

    /// <summary>
    /// The terms are a bell of variance peak / (1 + α), so a wide one is summed exactly in long strides.
    /// </summary>
    private Sums Sum(double peak, double z)
    {
        double stride = Math.Max(1, Math.Floor(Math.Sqrt(peak / (1 + _alpha)) / 2));
        double top = Math.Max(LogTerm(Math.Max(1, peak - 1), z), Math.Max(LogTerm(peak, z), LogTerm(peak + 1, z)));
        double total = 0;
        double byJ = 0;
        double byDigamma = 0;

        void AddFrom(double first, double step)
        {
            for (double j = first; j >= 1; j += step)
            {
                double logTerm = LogTerm(j, z) - top;
                if (!(logTerm > -Depth) && Math.Abs(j - peak) > 1)
                    return;
                double term = Math.Exp(logTerm);
                total += term;
                byJ += j * term;
                byDigamma += j * term * GammasAt(j).Digamma;
            }
        }

        AddFrom(peak, stride);
        AddFrom(peak - stride, -stride);
        return new(top + Math.Log(stride * total), byJ / total, byDigamma / total);
    }

    private double LogTerm(double j, double z) => j * z - GammasAt(j).LogDenominator;

    private Gammas GammasAt(double j) => j < _known.Length ? _known[(int)j] ??= ComputeGammas(j) : ComputeGammas(j);

    private Gammas ComputeGammas(double j) =>
        new(
            SpecialFunctions.GammaLn(j + 1) + SpecialFunctions.GammaLn(j * _alpha),
            SpecialFunctions.DiGamma(j * _alpha)
        );

    /// <summary>log(j! Γ(jα)) and ψ(jα).</summary>
    private readonly record struct Gammas(double LogDenominator, double Digamma);

    /// <summary>The logarithm of the series, and the means of j and of j ψ(jα) under its terms.</summary>
    private readonly record struct Sums(double LogTotal, double MeanJ, double MeanJDigamma);
}
