using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Q = P ⊗ I, where P = D⁻¹R⁻¹D⁻¹ is the precision of one group's effects.</summary>
/// <param name="effects">The order of P.</param>
/// <param name="groups">The order of I.</param>
/// <param name="cells">The entries of P. Cell j is also the place of hyperparameter j in D or R.</param>
internal sealed class GroupPrior(int effects, int groups, (int Row, int Column)[] cells)
    : LatentPrior(effects * groups, [.. EntriesOf(groups, cells)])
{
    /// <summary>The Cholesky factor of DRD.</summary>
    public static double[,] Root(int effects, double[] hyperparameters)
    {
        double[,] root = Correlation(effects, hyperparameters).Root()!;
        return SmallMatrix.Of(effects, (a, b) => hyperparameters[a] * root[a, b]);
    }

    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        double[] sd = hyperparameters[..effects].ToArray();
        double[,] correlation = Correlation(effects, hyperparameters);
        if (correlation.Inverse() is not { } inverse)
            return double.NaN;

        // log |P| = −2 log |D| − log |R|
        Repeat((a, b) => inverse[a, b] / (sd[a] * sd[b]), destination);
        return -2.0 * groups * (sd.Sum(Math.Log) + correlation.Root()!.LogDiagonal());
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
    {
        double[] sd = hyperparameters[..effects].ToArray();
        double[,] inverse = Correlation(effects, hyperparameters).Inverse()!;
        (int i, int j) = cells[which];
        if (i == j)
        {
            // Row i and column i of P are each in proportion to 1 / sdᵢ.
            int Power(int a, int b) => (a == i ? 1 : 0) + (b == i ? 1 : 0);
            Repeat((a, b) => -inverse[a, b] / (sd[a] * sd[b]) * Power(a, b) / sd[i], destination);
            return -2.0 * groups / sd[i];
        }

        // ∂R⁻¹ = −R⁻¹(∂R)R⁻¹, where ∂R is one at (i, j) and (j, i).
        double Change(int a, int b) => -(inverse[a, i] * inverse[j, b] + inverse[a, j] * inverse[i, b]);
        Repeat((a, b) => Change(a, b) / (sd[a] * sd[b]), destination);
        return -2.0 * groups * inverse[i, j];
    }

    private static IEnumerable<(int, int)> EntriesOf(int groups, (int Row, int Column)[] cells)
    {
        foreach ((int row, int column) in cells)
        {
            for (int group = 0; group < groups; group++)
                yield return (row * groups + group, column * groups + group);
        }
    }

    private static double[,] Correlation(int effects, ReadOnlySpan<double> hyperparameters) =>
        hyperparameters.Length > effects
            ? CorrelationChart.Matrix(effects, hyperparameters[effects..])
            : SmallMatrix.Identity(effects);

    private void Repeat(Func<int, int, double> cell, Span<double> destination)
    {
        for (int c = 0; c < cells.Length; c++)
            destination.Slice(c * groups, groups).Fill(cell(cells[c].Row, cells[c].Column));
    }
}
