namespace Elgm.Reports;

/// <summary>A posterior mean and 95% interval at a place on an axis.</summary>
internal readonly record struct Estimate(double At, double Mean, double Low, double High)
{
    public static Estimate Of(double at, Marginal marginal) =>
        new(at, marginal.Mean, marginal.Quantile(0.025), marginal.Quantile(0.975));
}
