using System.Runtime.CompilerServices;
using Elgm.Calculus;
using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>y ~ N(η, σ²). Merged rows keep their mean and count, and their squares about the mean join the constant.</summary>
internal sealed class GaussianLikelihood : RowLikelihood
{
    private readonly Response _y;

    public GaussianLikelihood(Family family, Response y)
        : base(family, y.Rows)
    {
        _y = y;
        double first = y.Values.Span[0];
        if (!y.Values.Span.ContainsAnyExcept(first))
            throw new InputException($"'{y.Name}' is {Wording.Exact(first)} in every row, so it has no variance to model");
    }

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) =>
        [Hyperparameter.Deviation("sigma", null, scale.Spread)];

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset)
    {
        ReadOnlySpan<double> y = _y.Values.Span;
        double centre = Numbers.Mean(y) - Numbers.Mean(offset), squares = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double deviation = y[i] - centre - (offset.IsEmpty ? 0 : offset[i]);
            squares += deviation * deviation;
        }

        // Variances and precisions are squares, and their derivatives cubes, which must all stay finite.
        double spread = Math.Sqrt(squares / (y.Length - 1));
        return spread is > 1e-80 and < 1e80
            ? new(centre, spread)
            : throw new InputException($"'{_y.Name}', less any offset, has a standard deviation of {Wording.Rounded(spread)}, which is too extreme to model");
    }

    internal override RowDensities Densities(RowOrder order)
    {
        ReadOnlySpan<double> y = _y.Values.Span;
        ReadOnlySpan<int> target = order.Target;
        double[] mean = order.Sum(y), count = order.Counts;
        for (int row = 0; row < order.Rows; row++)
            mean[row] /= count[row];
        double within = 0, n = y.Length;
        for (int i = 0; i < y.Length; i++)
            within += (y[i] - mean[target[i]]) * (y[i] - mean[target[i]]);

        return hyperparameters =>
        {
            double sigma = hyperparameters[0], precision = 1 / (sigma * sigma);
            return
            [
                RowDensity.Of(new Squares(precision), mean, count, -n * Math.Log(Math.Sqrt(Math.Tau) * sigma) - precision * within / 2),
                RowDensity.Of(new Squares(-2 * precision / sigma), mean, count, (precision * within - n) / sigma),
            ];
        };
    }

    /// <summary>−½ τ n (ȳ − η)². It is linear in τ, so its derivative in σ is the same formula with ∂τ/∂σ.</summary>
    private readonly struct Squares(double precision) : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T mean, T count)
            where T : struct, ILanes<T>
        {
            T residual = mean - eta, curvature = count * precision, score = curvature * residual;
            return new(score * residual * -0.5, score, curvature, 0.0);
        }
    }
}
