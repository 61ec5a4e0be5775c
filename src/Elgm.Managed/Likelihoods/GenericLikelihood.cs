using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>The likelihood of an <see cref="IDensity"/>. Rows merge when their responses agree as well as their design.</summary>
internal class GenericLikelihood<TDensity>(Family family, TDensity density, Response[] columns) : RowLikelihood(family, columns[0].Rows)
    where TDensity : IDensity
{
    internal override IReadOnlyList<Slot> Keys => [.. columns.Select(column => new Slot(0, Values: column.Values))];

    /// <summary>A part of ℓ that the density leaves out.</summary>
    protected double Constant { get; init; }

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) => density.Hyperparameters;

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

    internal override RowDensities Densities(RowOrder order)
    {
        double[][] data = [.. columns.Select(column => (double[])[.. order.Arrange(column.Values).Span, .. new double[Calculus.Simd.MostLanes]]), order.Counts()];
        return hyperparameters =>
        {
            double[] theta = hyperparameters.ToArray();
            return [.. Enumerable.Range(-1, theta.Length + 1).Select(j => new JetDensity<TDensity>(density, data, theta, j, j < 0 ? Constant : 0))];
        };
    }
}
