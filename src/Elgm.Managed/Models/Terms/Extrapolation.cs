using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// The part of a term at new rows that depends on θ: a new group's effect, or a field between its locations.
/// </summary>
internal abstract class Extrapolation
{
    /// <summary>What each row of one of the projection's slots is multiplied by; empty for one.</summary>
    public virtual double[] Damping(int slot) => [];

    /// <summary>
    /// For the rows from <paramref name="first"/>, adds the variance given the latent values and, if dense, writes the
    /// weights on them.
    /// </summary>
    public abstract void AddMoments(int first, Span<double> variances, Panel weights);

    /// <summary>Adds one joint draw for all rows, given the term's latent values.</summary>
    public abstract void AddDraw(Func<double> normal, Span<double> values, Span<double> eta);

    /// <summary>This part multiplied by a factor for each row.</summary>
    public Extrapolation Times(Func<int, double> factor) => new Multiplied(this, factor);

    private sealed class Multiplied(Extrapolation inner, Func<int, double> factor) : Extrapolation
    {
        public override double[] Damping(int slot) => inner.Damping(slot);

        public override void AddMoments(int first, Span<double> variances, Panel weights)
        {
            double[] own = new double[variances.Length];
            inner.AddMoments(first, own, weights);
            for (int i = 0; i < own.Length; i++)
            {
                double times = factor(first + i);
                variances[i] += times * times * own[i];
                for (int j = 0; j < weights.Columns; j++)
                    weights[i, j] *= times;
            }
        }

        public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
        {
            double[] own = new double[eta.Length];
            inner.AddDraw(normal, values, own);
            for (int row = 0; row < own.Length; row++)
                eta[row] += factor(row) * own[row];
        }
    }
}
