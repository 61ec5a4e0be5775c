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

    /// <summary>P(y) = M(r, y) pʸ qʳ, where p = μ / (r + μ) and q = 1 − p.</summary>
    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded y = row.Y[0];
        Recorded shape = row.Own[0];
        Recorded odds = row.LogMu() - Log(shape);

        // With s = log(1 + exp(−|odds|)), log p = min(0, odds) − s and log q = min(0, −odds) − s. Nothing cancels.
        Recorded s = Softplus(IfLess(odds, 0, odds, -odds));
        Recorded powers = IfLess(odds, 0, y * odds, -shape * odds) - (y + shape) * s;
        return powers + Multisets.Log(new Beta.Shape(shape, LogGamma(shape)), y);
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
    /// <remarks>
    /// Both parts hold y log r, with opposite signs. For huge counts its rounding error would be the main change with r,
    /// so it is left out of both.
    /// </remarks>
    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        double[] total = order.Sum(y[0].Values.Span);
        double[] count = order.Counts;
        (double Value, int Count)[] tally = y[0].Tally();
        double logFactorials = LogFactorials(tally);
        return hyperparameters =>
        {
            double shape = hyperparameters[0];
            bool areHuge = tally[^1].Value > Math.Max(Multisets.LargeCount, shape);
            double constant = areHuge ? 0 : -logFactorials;
            double slope = 0;
            foreach ((double value, int times) in tally)
            {
                (double f, double df) = areHuge ? Multisets.Log(shape, value) : RisingFactorial.Scaled(shape, value);
                constant += times * f;
                slope += times * df;
            }

            return
            [
                RowDensity.Of(new Formula(shape, areHuge), total, count, constant),
                RowDensity.Of(new InShape(shape, areHuge), total, count, slope),
            ];
        };
    }

    /// <summary>yη + (y + r) log q, summed over merged rows; less y log r if the counts are huge.</summary>
    internal readonly struct Formula(double shape, bool areHuge = false) : IRowFormula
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
            T perCount = areHuge
                ? odds.LogP
                : T.Select(T.LessThan(eta, _logShape), eta + odds.LogQ, odds.LogP + _logShape);
            return new(
                total * perCount + size * odds.LogQ,
                total * odds.Q - size * odds.P,
                curvature,
                curvature * (odds.Q - odds.P)
            );
        }
    }

    /// <summary>The derivative of <see cref="Formula"/> in r, by ∂p/∂r = −pq/r. Its skew is not needed.</summary>
    private readonly struct InShape(double shape, bool areHuge) : IRowFormula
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
            T ofCounts = areHuge ? -ratio * odds.Q : ratio * odds.P;
            return new(
                count * (odds.LogQ + odds.P) + ofCounts,
                ratio * pq - count * odds.P * odds.P,
                pq * (count * odds.P * 2.0 - ratio * (odds.Q - odds.P)),
                0.0
            );
        }
    }
}
