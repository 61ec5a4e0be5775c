using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>y ~ N(η, σ²). With censoring it is the tobit model.</summary>
internal sealed class Gaussian() : Distribution("gaussian", ResponseForm.Censorable, Link.Identity)
{
    public override bool IsQuadratic => true;

    public override double Floor => double.NegativeInfinity;

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        PredictorScale.OfNumbers(data, offset);

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        [Hyperparameter.Deviation("sigma", null, scale.Spread)];

    public override Recorded LogDensity(Row<Recorded> row)
    {
        Recorded z = (row.Y[0] - row.Eta[0]) / row.Own[0];
        return -0.5 * z * z - (Log(row.Own[0]) + LogRootTau);
    }

    public override Recorded LogSurvival(Row<Recorded> row) => LogNormalCdf((row.Eta[0] - row.Y[0]) / row.Own[0]);

    public override double Draw(Row<double> row, RandomStream random) => row.Eta[0] + row.Own[0] * random.NextNormal();

    public override bool HasClosedForm(Link link) => link == Link.Identity;

    /// <summary>Merged rows keep their mean and count, and their squares about the mean join the constant.</summary>
    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        ReadOnlySpan<double> values = y[0].Values.Span;
        double[] counts = order.Counts;
        double[] means = order.Sum(values);
        for (int row = 0; row < order.Rows; row++)
            means[row] /= counts[row];
        double within = SquaresAbout(means, values, order.Target);
        double n = values.Length;

        return hyperparameters =>
        {
            double sigma = hyperparameters[0];
            double precision = 1 / (sigma * sigma);
            double constant = -n * Math.Log(Math.Sqrt(Math.Tau) * sigma) - precision * within / 2;
            double constantSlope = (precision * within - n) / sigma;
            return
            [
                RowDensity.Of(new Squares(precision), means, counts, constant),
                RowDensity.Of(new Squares(-2 * precision / sigma), means, counts, constantSlope),
            ];
        };
    }

    private static double SquaresAbout(double[] means, ReadOnlySpan<double> values, ReadOnlySpan<int> mergedRow)
    {
        double squares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double deviation = values[i] - means[mergedRow[i]];
            squares += deviation * deviation;
        }

        return squares;
    }

    /// <summary>−½ τ n (ȳ − η)². It is linear in τ, so its derivative in σ is the same formula with ∂τ/∂σ.</summary>
    private readonly struct Squares(double precision) : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T mean, T count)
            where T : struct, ILanes<T>
        {
            T residual = mean - eta;
            T curvature = count * precision;
            T score = curvature * residual;
            return new(score * residual * -0.5, score, curvature, 0.0);
        }
    }
}
