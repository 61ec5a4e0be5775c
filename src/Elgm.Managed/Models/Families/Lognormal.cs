using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>log y ~ N(η, σ²). With censoring it is the accelerated failure time model.</summary>
internal sealed class Lognormal() : Distribution("lognormal", ResponseForm.Censorable, Link.Identity)
{
    private static readonly Gaussian OfLogs = new();

    public override bool IsQuadratic => true;

    public override bool MeanIsInverseLink => false;

    public override string[] Check(Response[] y) => y[0].RequirePositive(Name);

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        OfLogs.Scale(data.Logarithms(), predictor, offset);

    public override Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) =>
        OfLogs.Parameters(data, scale);

    public override Recorded LogDensity(Row<Recorded> row) =>
        OfLogs.LogDensity(row with { Y = [Log(row.Y[0])] }) - Log(row.Y[0]);

    public override Recorded LogSurvival(Row<Recorded> row) => OfLogs.LogSurvival(row with { Y = [Log(row.Y[0])] });

    public override double Mean(Row<double> row) => Math.Exp(row.Eta[0] + row.Own[0] * row.Own[0] / 2);

    public override double Draw(Row<double> row, RandomStream random) => Math.Exp(OfLogs.Draw(row, random));
}
