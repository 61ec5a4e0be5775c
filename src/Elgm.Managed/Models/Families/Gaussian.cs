using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>y ~ N(η, σ²). With censoring it is the tobit model.</summary>
internal sealed class Gaussian() : Distribution("gaussian", ResponseForm.Censorable, Link.Identity)
{
    public override bool HasClosedForm => true;

    public override double Floor => double.NegativeInfinity;

    public override PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset) =>
        PredictorScale.OfNumbers(y[0], offset);

    public override Hyperparameter[] Parameters(Response[] y, PredictorScale scale) =>
        [Hyperparameter.Deviation("sigma", null, scale.Spread)];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded z = (row.Y[0] - row.Eta[0]) / row.Own[0];
        return -0.5 * z * z - (Log(row.Own[0]) + LogRootTau);
    }

    public override Recorded LogSurvival(Row<Recorded> row) => LogNormalCdf((row.Eta[0] - row.Y[0]) / row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) => row.Eta[0] + row.Own[0] * random.NextNormal();

    /// <summary>Merged rows keep their mean and count, and their squares about the mean join the constant.</summary>
    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        ReadOnlySpan<double> values = y[0].Values.Span;
        ReadOnlySpan<int> target = order.Target;
        double[] mean = order.Sum(values),
            count = order.Counts;
        for (int row = 0; row < order.Rows; row++)
            mean[row] /= count[row];
        double within = 0,
            n = values.Length;
        for (int i = 0; i < values.Length; i++)
            within += (values[i] - mean[target[i]]) * (values[i] - mean[target[i]]);

        return hyperparameters =>
        {
            double sigma = hyperparameters[0],
                precision = 1 / (sigma * sigma);
            return
            [
                RowDensity.Of(
                    new Squares(precision),
                    mean,
                    count,
                    -n * Math.Log(Math.Sqrt(Math.Tau) * sigma) - precision * within / 2
                ),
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
            T residual = mean - eta,
                curvature = count * precision,
                score = curvature * residual;
            return new(score * residual * -0.5, score, curvature, 0.0);
        }
    }
}
