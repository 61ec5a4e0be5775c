using System.Runtime.CompilerServices;
using Elgm.Calculus;
using Elgm.Design;
using Elgm.Priors;

namespace Elgm.Likelihoods;

/// <summary>
/// Counts of mean μ = exp η and variance μ + μ²/r. With q = r / (r + μ), a row's log density is
/// yη + (y + r) log q + log(Γ(r + y) / (Γ(r) rʸ y!)), which tends to Poisson's without cancelling as r → ∞.
/// Only the last term needs the single counts, and it does not involve η.
/// </summary>
internal sealed class NegativeBinomialLikelihood(Family family, Response y) : CountLikelihood(family, y)
{
    // 95% of the default lies between 0.05, which is extreme clumping, and 140, which is close to Poisson.
    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        [new("shape", null, Interval.Positive, Prior.LogNormal(1, 2), start: 2)];

    internal override RowDensities Densities(RowOrder order)
    {
        double[] total = order.Sum(Y.Span), count = order.Counts;
        return hyperparameters =>
        {
            double shape = hyperparameters[0], constant = -LogFactorials, slope = 0;
            foreach ((double value, int times) in Tally)
            {
                (double f, double df) = RisingFactorial.Scaled(shape, value);
                (constant, slope) = (constant + times * f, slope + times * df);
            }

            return [RowDensity.Of(new Formula(shape), total, count, constant), RowDensity.Of(new InShape(shape), total, count, slope)];
        };
    }

    internal readonly struct Formula(double shape) : IRowFormula
    {
        private readonly double _logShape = Math.Log(shape);

        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            var odds = new Logistic<T>(eta - _logShape);
            T size = count * shape, curvature = (total + size) * odds.P * odds.Q;

            // yη + y log q is y log(rp), which does not cancel where μ is far above r.
            T perCount = T.Select(T.LessThan(eta, _logShape), eta + odds.LogQ, odds.LogP + _logShape);
            return new(total * perCount + size * odds.LogQ, total * odds.Q - size * odds.P, curvature, curvature * (odds.Q - odds.P));
        }
    }

    /// <summary>The derivative of <see cref="Formula"/> in r, by ∂p/∂r = −pq/r. Its skew is not needed.</summary>
    private readonly struct InShape(double shape) : IRowFormula
    {
        private readonly double _logShape = Math.Log(shape), _inverse = 1 / shape;

        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            var odds = new Logistic<T>(eta - _logShape);
            T ratio = total * _inverse, pq = odds.P * odds.Q;
            return new(
                count * odds.LogQ + (ratio + count) * odds.P,
                ratio * pq - count * odds.P * odds.P,
                pq * (count * odds.P * 2.0 - ratio * (odds.Q - odds.P)),
                0.0);
        }
    }
}
