namespace Elgm.Tests;

/// <summary>The negative binomial as a caller would write it.</summary>
internal readonly struct OwnNegativeBinomial : IDensity
{
    public IReadOnlyList<Hyperparameter> Hyperparameters => [new("shape", Prior.LogNormal(1, 2), 2)];

    public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T>
    {
        T odds = eta[0] - T.Log(theta[0]);
        return y[0] * odds
            - (y[0] + theta[0]) * T.Softplus(odds)
            + T.LogGamma(y[0] + theta[0])
            - T.LogGamma(theta[0])
            - T.LogGamma(y[0] + 1);
    }
}

internal readonly struct OwnProbit : IDensity
{
    public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T> => T.LogNormalCdf(T.IfLess(0, y[0], eta[0], -eta[0]));
}

/// <summary>Student's t with a predictor for its scale, whose log density is not concave.</summary>
internal sealed class OwnStudent : IDensity
{
    public IReadOnlyList<string> FurtherPredictors => ["sigma"];

    public IReadOnlyList<Hyperparameter> Hyperparameters => [new("nu", Prior.Gamma(4, 0.5), 6)];

    public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T>
    {
        (T nu, T z) = (theta[0], (y[0] - eta[0]) / T.Exp(eta[1]));
        return T.LogGamma((nu + 1) / 2)
            - T.LogGamma(nu / 2)
            - T.Log(T.Sqrt(nu * Math.PI))
            - eta[1]
            - (nu + 1) / 2 * T.Log1P(z * z / nu);
    }
}

/// <summary>The stationary AR(1) process.</summary>
internal sealed class OwnAutoregression(int length) : IPrecision
{
    public IReadOnlyList<Hyperparameter> Hyperparameters =>
        [new("sd(t)", Prior.Exponential(1), 0.5), new("rho(t)", Prior.Uniform(-1, 1), 0)];

    public void Build<T>(ReadOnlySpan<T> theta, Action<int, int, T> add)
        where T : struct, IReal<T>
    {
        (T rho, T scale) = (theta[1], T.Pow(theta[0], -2) / (1 - theta[1] * theta[1]));
        for (int t = 0; t < length; t++)
        {
            add(t, t, t == 0 || t == length - 1 ? scale : scale * (1 + rho * rho));
            if (t > 0)
                add(t - 1, t, -rho * scale);
        }
    }
}
