using Elgm.Numerics;
using MathNet.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>
/// A Poisson number of gamma amounts, so zero or positive, with mean μ = exp η and variance φμᵖ for 1 &lt; p &lt; 2. The
/// series in its density has no η in it (Dunn and Smyth, 2005), and is summed once for each φ and p.
/// </summary>
internal sealed class Tweedie() : Distribution("tweedie", ResponseForm.Number, Link.Log)
{
    public override Func<double[], Normaliser> NormaliserAt => own => new Series(own[0], own[1]).At;

    public override string[] Check(Response[] y)
    {
        y[0].Require(value => value >= 0, "a tweedie response cannot be negative");
        return y[0].Values.Span.ContainsAnyExcept(0)
            ? []
            : throw new InputException($"'{y[0].Name}' is zero in every row");
    }

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        PredictorScale.OfRate(y[0], offset);

    /// <summary>φ has the units of y^(2−p), so its default is wider where the mean is far from 1.</summary>
    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale)
    {
        double logMean = Math.Log(y[0].Shards.Mean(y[0].Values.Span));
        return
        [
            new(
                "dispersion",
                Prior.LogNormal(Math.Round(logMean / 2, 3), Math.Round(2 + Math.Abs(logMean) / 4, 3)),
                Math.Exp(logMean / 2)
            ),
            new("power", Prior.Uniform(1, 2), start: 1.5),
        ];
    }

    public override (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) =>
        (order.Sum(y[0].Values.Span), order.Counts);

    public override Recorded LogDensity(Row<Recorded> row)
    {
        (Recorded eta, Recorded dispersion, Recorded power) = (row.Eta[0], row.Own[0], row.Own[1]);
        return (row.Y[0] * Exp((1 - power) * eta) / (1 - power) - Exp((2 - power) * eta) / (2 - power)) / dispersion;
    }

    public override double Draw(Row<double> row, RandomStream random)
    {
        (double mean, double dispersion, double power) = (Mean(row), row.Own[0], row.Own[1]);
        double events = random.NextPoisson(Math.Pow(mean, 2 - power) / (dispersion * (2 - power)));
        return events == 0
            ? 0
            : random.NextGamma(events * (2 - power) / (power - 1))
                * dispersion
                * (power - 1)
                * Math.Pow(mean, power - 1);
    }

    /// <summary>log(Σⱼ exp(jz) / (j! Γ(jα)) / y), where α = (2 − p)/(p − 1) is the amounts' shape and z depends on y.</summary>
    private sealed class Series(double dispersion, double power)
    {
        // Terms this far below the largest are lost in its rounding.
        private const double Depth = 37;

        private readonly double _alpha = (2 - power) / (power - 1),
            _alphaSlope = -1 / ((power - 1) * (power - 1));
        private readonly (double LogDenominator, double Digamma)?[] _known = new (double, double)?[512];

        public (double, double[]) At(double y)
        {
            if (y == 0)
                return (0, [0, 0]);
            double logRatio = Math.Log(y / ((power - 1) * dispersion)),
                z = _alpha * logRatio - Math.Log(dispersion * (2 - power));

            // The terms are a bell of this variance about their peak, so a wide one is summed exactly in long strides.
            double peak = Math.Max(1, Math.Round(Math.Pow(y, 2 - power) / (dispersion * (2 - power)))),
                stride = Math.Max(1, Math.Floor(Math.Sqrt(peak / (1 + _alpha)) / 2));
            if (!(peak < 1e12))
                return (double.NaN, [0, 0]);
            double top = Math.Max(LogTerm(Math.Max(1, peak - 1), z), Math.Max(LogTerm(peak, z), LogTerm(peak + 1, z))),
                sum = 0,
                byJ = 0,
                byDigamma = 0;
            foreach (double step in (ReadOnlySpan<double>)[stride, -stride])
            {
                for (
                    double j = step > 0 ? peak : peak + step;
                    j >= 1 && (LogTerm(j, z) > top - Depth || Math.Abs(j - peak) <= 1);
                    j += step
                )
                {
                    double term = Math.Exp(LogTerm(j, z) - top);
                    (sum, byJ, byDigamma) = (sum + term, byJ + j * term, byDigamma + j * term * Gammas(j).Digamma);
                }
            }

            double zSlope = _alphaSlope * logRatio - _alpha / (power - 1) + 1 / (2 - power);
            return (
                top + Math.Log(stride * sum / y),
                [-(1 + _alpha) / dispersion * byJ / sum, (zSlope * byJ - _alphaSlope * byDigamma) / sum]
            );
        }

        private double LogTerm(double j, double z) => j * z - Gammas(j).LogDenominator;

        private (double LogDenominator, double Digamma) Gammas(double j) =>
            j < _known.Length ? _known[(int)j] ??= Compute(j) : Compute(j);

        private (double, double) Compute(double j) =>
            (
                SpecialFunctions.GammaLn(j + 1) + SpecialFunctions.GammaLn(j * _alpha),
                SpecialFunctions.DiGamma(j * _alpha)
            );
    }
}
