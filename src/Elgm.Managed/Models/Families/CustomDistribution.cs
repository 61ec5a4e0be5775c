using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A caller's own <see cref="IDensity"/>.</summary>
internal sealed class CustomDistribution(string name, IDensity density, Link link)
    : Distribution(name, ResponseForm.Columns, link)
{
    public override (string Name, Link Link)[] Further =>
        [.. density.FurtherPredictors.Select(predictor => (predictor, Link.Identity))];

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) => new(0, 1);

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        [.. density.Hyperparameters];

    public override Recorded LogDensity(Row<Recorded> row) => density.LogDensity<Recorded>(row.Eta, row.Y, row.Own);

    public override double Draw(Row<double> row, RandomStream random) =>
        throw new InputException(
            $"Elgm has only the density of the {Name} family, so it cannot draw responses from it"
        );
}
