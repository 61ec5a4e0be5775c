namespace Examples;

/// <summary>
/// Clusters orbit in a potential Ψ₀ r^(−γ), with number density r^(−α) and velocity anisotropy β (Eadie and Harris,
/// 2016). Each cluster's distance and line-of-sight speed were measured with error. Both errors are latent, and its
/// density depends on both at once: two predictors to an observation.
/// </summary>
internal sealed class Halo : IDensity
{
    public IReadOnlyList<string> FurtherPredictors => ["vlos"];

    public IReadOnlyList<Hyperparameter> Hyperparameters =>
        [
            Bounded("Psi0", 1, 200, start: 26),
            Bounded("gamma", 0.3, 0.7, start: 0.375),
            new(
                "alpha",
                Prior.Custom("3 + exponential(4.6)", new SteeperThanThree(), 3, double.PositiveInfinity),
                start: 3.04
            ),
            Bounded("beta", -0.5, 1, start: 0.4),
        ];

    public static Model ModelOf(Cluster[] clusters)
    {
        int[] codes = [.. Enumerable.Range(0, clusters.Length)];
        var cluster = Column.Factor("cluster", codes, clusters.Select(c => c.Name));
        double[] ObservedColumn(int k) => [.. clusters.Select(c => c.Observed[k])];
        var distanceErrors = new KnownErrors([.. clusters.Select(c => c.DistanceSd)]);
        var speedErrors = new KnownErrors([.. clusters.Select(c => c.SpeedSd)]);
        return Model.FromPredictors(
            Family.Custom("halo", new Halo()).Observe([.. Enumerable.Range(0, 7).Select(ObservedColumn)]),
            new Predictor(Term.Custom("r_error", cluster, distanceErrors)),
            new Predictor("vlos", Term.Custom("error", cluster, speedErrors))
        );
    }

    /// <summary>The mass within a radius in kpc, in 10¹² solar masses.</summary>
    public static double MassWithin(double radius, Draw draw) =>
        0.002325 * draw["gamma"] * draw["Psi0"] * Math.Pow(radius, 1 - draw["gamma"]);

    /// <summary>This is all the mathematics there is to write: Elgm differentiates it three times, eight clusters at once.</summary>
    public T LogDensity<T>(ReadOnlySpan<T> eta, ReadOnlySpan<T> y, ReadOnlySpan<T> theta)
        where T : struct, IReal<T>
    {
        (T psi, T gamma, T alpha, T beta) = (theta[0], theta[1], theta[2], theta[3]);

        // The true distance and velocity are those observed, moved by the two errors.
        T r = y[0] + eta[0];
        T outward = y[1] + y[4] * eta[1];
        T around = y[2] + y[5] * eta[1];
        T over = y[3] + y[6] * eta[1];
        T tangential = around * around + over * over;
        T momentum = r * T.Sqrt(tangential);
        T energy = psi * T.Pow(r, -gamma) - (outward * outward + tangential) / 2;

        T q = (alpha - 2 * beta) / gamma;
        T constant =
            T.LogGamma(q + 1)
            - T.LogGamma(q + beta - 0.5)
            - T.LogGamma(1 - beta)
            - q * T.Log(psi)
            - 1.5 * Math.Log(Math.Tau)
            + beta * Math.Log(2);
        T density = -2 * beta * T.Log(momentum) + (q + beta - 1.5) * T.Log(energy) + constant;

        // A cluster that is not bound to the Galaxy would not be there to see.
        return T.IfLess(0, energy, density, double.NegativeInfinity);
    }

    /// <summary>A uniform prior. The transform is optional, and only there to put the nodes where the paper does.</summary>
    private static Hyperparameter Bounded(string name, double low, double high, double start) =>
        new(name, Prior.Uniform(low, high), start, new DoubleExponential(low, high));

    private sealed class DoubleExponential(double low, double high) : IFunction
    {
        public T At<T>(T x)
            where T : struct, IReal<T> => low + (high - low) * T.Exp(-T.Exp(x));
    }

    private sealed class SteeperThanThree : IFunction
    {
        public T At<T>(T x)
            where T : struct, IReal<T> => Math.Log(4.6) - 4.6 * (x - 3);
    }

    /// <summary>Independent normal errors of known size: Q is diagonal, and has no hyperparameter.</summary>
    private sealed class KnownErrors(double[] sd) : IPrecision
    {
        public void Build<T>(ReadOnlySpan<T> theta, Action<int, int, T> add)
            where T : struct, IReal<T>
        {
            for (int i = 0; i < sd.Length; i++)
                add(i, i, 1 / (sd[i] * sd[i]));
        }
    }
}
