using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>The likelihood of an <see cref="IDensity"/>. Rows merge when their responses agree as well as their design.</summary>
internal class GenericLikelihood(Family family, IDensity density, Response[] columns) : RowLikelihood(family, columns[0].Rows)
{
    internal override IReadOnlyList<Slot> Keys => [.. columns.Select(column => new Slot(0, Values: column.Values))];

    internal override IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) => density.Hyperparameters;

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => new(0, 1);

    internal override RowDensities Densities(RowOrder order)
    {
        var recorded = new RecordedDensity(density, 1 + Family.FurtherPredictors.Count, columns, order);
        return hyperparameters =>
        {
            double[] theta = hyperparameters.ToArray();
            return [.. Enumerable.Range(-1, theta.Length + 1).Select(j => new JetDensity(recorded, theta, j))];
        };
    }
}
