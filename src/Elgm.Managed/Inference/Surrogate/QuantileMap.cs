using System.Runtime.CompilerServices;
using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.Distributions;

namespace Elgm.Inference;

/// <summary>An increasing map from a normal score z to one coordinate θ, in straight pieces, with the prior along it.</summary>
/// <param name="thetas">θ at evenly spaced scores.</param>
/// <param name="logPriors">log π(θ) there.</param>
/// <param name="logSlopes">log dθ/dz on each piece.</param>
internal sealed class QuantileMap(double[] thetas, double[] logPriors, double[] logSlopes)
{
    // The table has this many pieces to a unit of z, out to a score that no draw reaches.
    private const int Fineness = 16;
    private const int Reach = 12;
    private const int Pieces = 2 * Reach * Fineness;

    // A density's quantiles are followed to this score, and continued straight.
    private const double Followed = 4.25;

    // Where a hyperparameter rounds to the end of its range, its log prior is taken as this.
    private const double Impossible = -1e4;

    private static readonly double[] Probabilities = SmallMatrix.Vector(Pieces + 1, k => Normal.CDF(0, 1, ScoreAt(k)));

    public static QuantileMap Of(Func<double, double> thetaAt, HyperSpace space, int coordinate) =>
        Of(SmallMatrix.Vector(Pieces + 1, k => thetaAt(ScoreAt(k))), space, coordinate);

    public static QuantileMap Of(LogCurve density, HyperSpace space, int coordinate)
    {
        double[] thetas = new double[Pieces + 1];
        int first = (int)((Reach - Followed) * Fineness);
        int last = Pieces - first;
        for (int k = first; k <= last; k++)
            thetas[k] = density.Quantile(Probabilities[k]);

        double lowStep = (thetas[first + Fineness] - thetas[first]) / Fineness;
        double highStep = (thetas[last] - thetas[last - Fineness]) / Fineness;
        for (int k = 1; k <= first; k++)
        {
            thetas[first - k] = thetas[first] - k * lowStep;
            thetas[last + k] = thetas[last] + k * highStep;
        }

        return Of(thetas, space, coordinate);
    }

    /// <summary>Turns scores into θ in place, and adds log π(θ) + log dθ/dz to each one's total.</summary>
    [MethodImpl(Hot)]
    public void Apply(Span<double> values, Span<double> totals)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double position = Math.Clamp((values[i] + Reach) * Fineness, 0, Pieces - 1);
            int k = (int)position;
            double share = position - k;
            values[i] = thetas[k] + share * (thetas[k + 1] - thetas[k]);
            totals[i] += logPriors[k] + share * (logPriors[k + 1] - logPriors[k]) + logSlopes[k];
        }
    }

    /// <summary>The score of each θ.</summary>
    [MethodImpl(Hot)]
    public double[] Scores(double[] values)
    {
        double[] scores = new double[values.Length];
        for (int i = 0; i < scores.Length; i++)
        {
            // A bisection without branches, since none could be predicted.
            int k = 0;
            for (int width = Pieces; width > 1; width -= width / 2)
                k += (thetas[k + width / 2] <= values[i] ? 1 : 0) * (width / 2);
            double share = Math.Clamp((values[i] - thetas[k]) / (thetas[k + 1] - thetas[k]), 0, 1);
            scores[i] = (k + share) / Fineness - Reach;
        }

        return scores;
    }

    private static double ScoreAt(int k) => (double)k / Fineness - Reach;

    private static QuantileMap Of(double[] thetas, HyperSpace space, int coordinate)
    {
        for (int k = 1; k < thetas.Length; k++)
            thetas[k] = Math.Max(thetas[k], Math.BitIncrement(thetas[k - 1]));

        double LogPrior(double theta)
        {
            double value = space.LogPriorOf(coordinate, theta);
            return double.IsFinite(value) ? Math.Max(value, Impossible) : Impossible;
        }

        double[] logSlopes = SmallMatrix.Vector(Pieces, k => Math.Log(Fineness * (thetas[k + 1] - thetas[k])));
        return new(thetas, Array.ConvertAll(thetas, LogPrior), logSlopes);
    }
}
