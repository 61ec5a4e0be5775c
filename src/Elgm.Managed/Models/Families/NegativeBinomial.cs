using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>Counts of mean μ = exp η and variance μ + μ²/r.</summary>
internal sealed class NegativeBinomial() : Counts("negbinomial")
{
    // 95% of the default lies between 0.05, which is extreme clumping, and 140, which is close to Poisson.
    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        [new("shape", Prior.LogNormal(1, 2), start: 2)];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded y = row.Y[0];
        Recorded shape = row.Own[0];
        Recorded odds = row.LogMu() - Log(shape);
        return y * odds - (y + shape) * Softplus(odds) + (LogGamma(y + shape) - LogGamma(shape) - LogGamma(y + 1));
    }

    public override T LogZero<T>(T logMean, T[] own) => -own[0] * T.Softplus(logMean - T.Log(own[0]));

    public override double Ratio(Row<double> row, double count) =>
        (count - 1 + row.Own[0]) / count * Mean(row) / (Mean(row) + row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) =>
        random.NextPoisson(Mean(row) * random.NextGamma(row.Own[0]) / row.Own[0]);

    public override bool HasClosedForm(Link link) => link == Link.Log;

    /// <summary>
    /// With q = r / (r + μ), a row's log density is yη + (y + r) log q + log(Γ(r + y) / (Γ(r) rʸ y!)), which tends to
    /// Poisson's without cancelling as r → ∞. Only the last term needs the single counts, and it does not involve η.
    /// </summary>
    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        double[] total = order.Sum(y[0].Values.Span);
        double[] count = order.Counts;
        (double Value, int Count)[] tally = y[0].Tally();
        double logFactorials = LogFactorials(tally);
        return hyperparameters =>
        {
            double shape = hyperparameters[0];
            double constant = -logFactorials;
            double slope = 0;
            foreach ((double value, int times) in tally)
            {
                (double f, double df) = RisingFactorial.Scaled(shape, value);
                constant += times * f;
                slope += times * df;
            }

            return
            [
                RowDensity.Of(new Formula(shape), total, count, constant),
                RowDensity.Of(new InShape(shape), total, count, slope),
            ];
        };
    }

    /// <summary>yη + (y + r) log q, summed over merged rows.</summary>
    internal readonly struct Formula(double shape) : IRowFormula
    {
        private readonly double _logShape = Math.Log(shape);

        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            var odds = new Logistic<T>(eta - _logShape);
            T size = count * shape;
            T curvature = (total + size) * odds.P * odds.Q;

            // yη + y log q is y log(rp), which does not cancel where μ is far above r.
            T perCount = T.Select(T.LessThan(eta, _logShape), eta + odds.LogQ, odds.LogP + _logShape);
            return new(
                total * perCount + size * odds.LogQ,
                total * odds.Q - size * odds.P,
                curvature,
                curvature * (odds.Q - odds.P)
            );
        }
    }

    /// <summary>The derivative of <see cref="Formula"/> in r, by ∂p/∂r = −pq/r. Its skew is not needed.</summary>
    private readonly struct InShape(double shape) : IRowFormula
    {
        private readonly double _logShape = Math.Log(shape);
        private readonly double _inverse = 1 / shape;

        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            var odds = new Logistic<T>(eta - _logShape);
            T ratio = total * _inverse;
            T pq = odds.P * odds.Q;
            return new(
                count * odds.LogQ + (ratio + count) * odds.P,
                ratio * pq - count * odds.P * odds.P,
                pq * (count * odds.P * 2.0 - ratio * (odds.Q - odds.P)),
                0.0
            );
        }
    }
}
