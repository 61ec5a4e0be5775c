namespace Elgm.Models;

/// <summary>What a coefficient's prior takes to be standard normal: z = rᵀw − centre, for the latent field w.</summary>
/// <param name="Row">The non-zeros of r.</param>
/// <param name="Centre">The prior mean of rᵀw.</param>
internal sealed record PriorScore((int Column, double Weight)[] Row, double Centre)
{
    /// <summary>rᵀx.</summary>
    public double Along(double[] x) => Row.Sum(entry => entry.Weight * x[entry.Column]);

    public double Variance(Func<int, int, double> covariance) =>
        Row.Sum(a => Row.Sum(b => a.Weight * b.Weight * covariance(a.Column, b.Column)));

    public PriorScore Shift(int columns) =>
        this with
        {
            Row = Array.ConvertAll(Row, entry => (entry.Column + columns, entry.Weight)),
        };
}
