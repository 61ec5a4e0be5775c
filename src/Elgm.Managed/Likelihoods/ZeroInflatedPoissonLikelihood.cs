namespace Elgm.Likelihoods;

/// <summary>An extra zero with probability π, logit π being the predictor <c>zi</c>, and otherwise a Poisson count.</summary>
internal sealed class ZeroInflatedPoissonLikelihood : GenericLikelihood
{
    private readonly Response _y;

    public ZeroInflatedPoissonLikelihood(Family family, Response y)
        : base(family, new Density(), [y]) => (_y, Warnings) = (y, y.RequireCounts());

    // The data say little about a small π, so its default priors are half as wide as others on the logit scale.
    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) =>
        predictor == 0 ? PredictorScale.OfCounts(_y.Values.Span, offset) : new(-1 - Numbers.Mean(offset), 0.5);

    private sealed class Density : IDensity
    {
        public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
            where T : struct, IReal<T>
        {
            // Over the common factor 1 − π, a count has weight exp(c) and an extra zero exp(zi).
            T zi = eta[1], c = y[0] * eta[0] - T.Exp(eta[0]) - T.LogGamma(y[0] + 1);
            T larger = T.IfLess(zi, c, c, zi), smaller = T.IfLess(zi, c, zi, c);
            return T.IfLess(0, y[0], c, larger + T.Softplus(smaller - larger)) - T.Softplus(zi);
        }
    }
}
