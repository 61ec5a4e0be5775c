using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Coordinates for the covariance of a group's intercept b₀ and slopes bⱼ. They are the sds and correlations of the
/// slopes and of b₀ + Σ x̄ⱼbⱼ, the group's effect at the covariates' means. The default priors apply to these, so they
/// do not depend on a covariate's origin. The term and the results have the intercept at zero.
/// </summary>
/// <remarks>The methods take the natural values of all the model's hyperparameters.</remarks>
/// <param name="first">The place of the intercept's sd. The slopes' sds follow it, and then the correlations.</param>
/// <param name="means">x̄ⱼ for each slope.</param>
internal sealed class GroupCentre(int first, IReadOnlyList<double> means)
{
    /// <summary>The place of the intercept's sd.</summary>
    public int First => first;

    /// <summary>The places of the hyperparameters that <see cref="Moves"/>.</summary>
    public IEnumerable<int> Moving => Enumerable.Range(1, means.Count).Select(CorrelationOf).Prepend(first);

    private int Effects => means.Count + 1;

    private int Count => Effects * (Effects + 1) / 2;

    /// <summary>One for each term whose priors apply at its covariates' means.</summary>
    public static GroupCentre[] AllOf(IReadOnlyList<Hyperparameter> all)
    {
        List<GroupCentre> centres = [];
        for (int h = 0; h < all.Count; h++)
        {
            if (all[h].CovariateMeans is { } covariateMeans)
                centres.Add(new GroupCentre(h, covariateMeans));
        }

        return [.. centres];
    }

    /// <summary>Whether a hyperparameter depends on the origin: the intercept's sd and correlations do.</summary>
    public bool Moves(int hyperparameter) => Moving.Contains(hyperparameter);

    /// <summary>Replaces the values at the means by those at zero.</summary>
    public void ToZero(double[] values) => Shift(values, direction: -1);

    /// <summary>The inverse of <see cref="ToZero"/>.</summary>
    public void ToMeans(double[] values) => Shift(values, direction: 1);

    /// <summary>Applies the chain rule through <see cref="ToZero"/>.</summary>
    /// <param name="values">The values at the means.</param>
    /// <param name="free">The hyperparameter of each row of the Jacobian. Those that move are among them.</param>
    /// <param name="jacobian">
    /// The derivatives of the values at the means, which become those of the values at zero.
    /// </param>
    public void Differentiate(double[] values, int[] free, double[,] jacobian)
    {
        int[] rows = [.. Enumerable.Range(first, Count).Select(h => Array.IndexOf(free, h))];
        double[,] correlation = Correlation(values);
        double[] s = Loadings(values.AsSpan(first), direction: -1);
        double[] t = correlation.Times(s);
        double sd = Math.Sqrt(s.Dot(t));
        for (int column = 0; column < free.Length; column++)
        {
            double[] change = Array.ConvertAll(rows, row => row < 0 ? 0 : jacobian[row, column]);
            double[] ds = Loadings(change, direction: -1);

            // dt = R ds + (dR) s
            double[] dt = correlation.Times(ds);
            foreach ((int entry, (int i, int j)) in CorrelationChart.Entries(Effects).Index())
            {
                dt[i] += change[Effects + entry] * s[j];
                dt[j] += change[Effects + entry] * s[i];
            }

            double dsd = (ds.Dot(t) + s.Dot(dt)) / (2 * sd);
            jacobian[rows[0], column] = dsd;
            for (int j = 1; j < Effects; j++)
                jacobian[rows[CorrelationOf(j) - first], column] = (dt[j] - t[j] / sd * dsd) / sd;
        }
    }

    /// <summary>
    /// The new intercept is sᵀz, where z is the effects in units of their sds. With t = Rs, its variance is sᵀt and its
    /// covariance with zⱼ is tⱼ.
    /// </summary>
    private void Shift(double[] values, int direction)
    {
        double[] s = Loadings(values.AsSpan(first), direction);
        double[] t = Correlation(values).Times(s);
        double sd = Math.Sqrt(s.Dot(t));
        values[first] = sd;
        for (int j = 1; j < Effects; j++)
            values[CorrelationOf(j)] = t[j] / sd;
    }

    /// <summary>s = (sd₀, ±x̄₁ sd₁, ±x̄₂ sd₂, …).</summary>
    private double[] Loadings(ReadOnlySpan<double> sds, int direction)
    {
        double[] s = sds[..Effects].ToArray();
        for (int j = 1; j < Effects; j++)
            s[j] *= direction * means[j - 1];
        return s;
    }

    private double[,] Correlation(double[] values) => CorrelationChart.Matrix(Effects, values.AsSpan(first + Effects));

    /// <summary>The place of the intercept's correlation with a slope.</summary>
    private int CorrelationOf(int slope) => first + Effects + slope * (slope - 1) / 2;
}
