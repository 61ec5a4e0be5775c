using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The Laplace approximation's error in log p(y | θ), and its gradient in θ.</summary>
internal sealed record LaplaceError(double Value, double[] Gradient);

/// <summary>
/// Finds that error without sampling, where the effects u of many groups are independent given the few other latent values
/// r. Each effect is integrated by adaptive Gauss-Hermite quadrature, which gives F(r) = log ∫ exp f(u, r) du, and r moves
/// to the top of F. The work is linear in the rows.
/// </summary>
/// <param name="rows">The likelihood.</param>
/// <param name="slot">Each row's group.</param>
/// <param name="count">The number of groups.</param>
internal sealed class GroupQuadrature(IndependentRows rows, Slot slot, int count)
{
    // The curvature of F in r is taken to be the Laplace approximation's. That errs by some tenths for each value of r, in
    // the slope along a log sd, so their number times a posterior sd of θ must be small.
    private const double MostExposure = 0.25;

    // In squared posterior sds of r. The step that is left over is allowed for in the value.
    private const double Settled = 1e-4;
    private const int MostSteps = 12;

    private static readonly GaussHermite Rule = new(21);

    private int First => slot.First;

    /// <summary>Null unless the largest latent term is such a set of effects.</summary>
    public static GroupQuadrature? For(Problem problem, Peak peak)
    {
        Placement largest = problem.Placements.SelectMany(own => own).DefaultIfEmpty().MaxBy(place => place.Size);
        if (problem.Likelihood is not IndependentRows rows || largest.Size == 0 || problem.Field.Constraints.Length > 0)
            return null;
        if ((problem.Size - largest.Size) * peak.Deviations.DefaultIfEmpty().Max() > MostExposure)
            return null;

        SymmetricPattern pattern = rows.Pattern;
        bool MeetsAnother(int value) =>
            pattern.RowsOf(value) is [_, int next, ..] && next < largest.First + largest.Size;
        if (Enumerable.Range(largest.First, largest.Size).Any(MeetsAnother))
            return null;
        return rows.OnlySlotOf(largest.First, largest.Size) is { } slot ? new(rows, slot, largest.Size) : null;
    }

    /// <summary>The error at one θ; null if the top of F is not found.</summary>
    public LaplaceError? At(ExactConditional exact, double[] theta, SlopeError differences)
    {
        double[] ofLikelihood = exact.Hyperparameters[exact.Problem.Field.Hyperparameters..];
        GroupPass pass = rows.NewGroupPass(slot, ofLikelihood, Rule.Nodes, exact.Backend, exact.Likelihood.Threads);
        double[] spreads = SmallMatrix.Vector(count, g => 1 / Math.Sqrt(OnDiagonal(exact, exact.Curvature.Span, g)));
        double[] centre = exact.Centre;
        for (int step = 0; step < MostSteps; step++)
        {
            // Newton's step on r, which takes each effect's centre along.
            Integral integral = Integrate(exact, pass, centre, spreads);
            double[] move = [.. integral.Gradient];
            exact.Factor.Solve(move);
            double decrement = move.Dot(integral.Gradient);
            if (!double.IsFinite(decrement + integral.Value))
                return null;
            if (decrement < Settled)
                return new(
                    integral.Value + decrement / 2 - exact.Top,
                    GradientOfError(exact, theta, integral, differences)
                );
            centre = centre.Plus(1, move);
        }

        return null;
    }

    private double OnDiagonal(ExactConditional exact, ReadOnlySpan<double> matrix, int group) =>
        matrix[exact.Pattern.Starts[First + group]];

    /// <summary>F, less each effect's log (spread · √2π), as the Laplace approximation has it too.</summary>
    private Integral Integrate(ExactConditional exact, GroupPass pass, double[] centre, double[] spreads)
    {
        double[] beside = [.. centre];
        exact.Simd.AddScaled(1, spreads, beside.AsSpan(First));
        double[] logLikelihoods = pass.LogLikelihoods(centre, beside, count);

        // The prior is quadratic, so its value, slope and curvature at the centre give it everywhere.
        double[] priorGradient = new double[centre.Length];
        double[] precision = new double[exact.Pattern.Count];
        double value = logLikelihoods[0] + exact.Prior.Expand(centre, priorGradient, precision);

        int nodes = Rule.Nodes.Length;
        double[] weights = logLikelihoods[1..];
        double[] mean = [.. centre];
        double[] covariance = new double[exact.Pattern.Count];
        for (int g = 0; g < count; g++)
        {
            double slope = priorGradient[First + g] * spreads[g];
            double curvature = OnDiagonal(exact, precision, g) * spreads[g] * spreads[g];
            Span<double> own = weights.AsSpan(g * nodes, nodes);
            for (int k = 0; k < nodes; k++)
                own[k] += Rule.LogWeights[k] + Rule.Nodes[k] * (slope + (1 - curvature) * Rule.Nodes[k] / 2);
            value += LogWeights.Normalise(own);

            (double first, double second) = Moments(own);
            mean[First + g] += spreads[g] * first;
            covariance[exact.Pattern.Starts[First + g]] = spreads[g] * spreads[g] * (second - first * first);
        }

        // ∇F = E[∇f] in r.
        double[] slopes = pass.AverageSlopes(centre, beside, weights);
        double[] gradient = priorGradient.Plus(1, slopes[^centre.Length..]);
        gradient.AsSpan(First, count).Clear();
        return new(value, gradient, slopes[..^centre.Length], mean, covariance);
    }

    /// <summary>E[∂f] by Fisher's identity, less the slope of the Laplace approximation over u alone: ∂f(ŵ) − ½ Σ ∂h / h.</summary>
    private double[] GradientOfError(ExactConditional exact, double[] theta, Integral integral, SlopeError differences)
    {
        HyperSpace space = exact.Problem.Space;
        int ofField = exact.Problem.Field.Hyperparameters;
        double[] mode = exact.Laplace.Mode;
        double[] unused = new double[mode.Length];
        double[] atMode = new double[integral.OfLikelihood.Length];
        exact.Likelihood.Differentiate(mode, covariance: [], unused, atMode, [.. atMode.Select(_ => unused)]);

        double[] natural = new double[exact.Hyperparameters.Length];
        double[] noVariance = new double[exact.Pattern.Count];
        foreach ((int j, int h) in space.Free.Index())
        {
            natural[h] =
                h < ofField
                    ? exact.Prior.Differentiate(h, integral.Mean, integral.Covariance, unused)
                        - exact.Prior.Differentiate(h, mode, noVariance, unused)
                    : integral.OfLikelihood[h - ofField] - atMode[h - ofField];
            for (int g = 0; g < count; g++)
                natural[h] +=
                    OnDiagonal(exact, differences.CurvatureSlope(j), g)
                    / OnDiagonal(exact, exact.Curvature.Span, g)
                    / 2;
        }

        return space.GradientInTheta(theta, natural);
    }

    /// <summary>The means of the node and of its square.</summary>
    private static (double First, double Second) Moments(ReadOnlySpan<double> weights)
    {
        double first = 0;
        double second = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            first += weights[k] * Rule.Nodes[k];
            second += weights[k] * Rule.Nodes[k] * Rule.Nodes[k];
        }

        return (first, second);
    }

    /// <summary>What the quadrature gives at one r.</summary>
    /// <param name="Value">F.</param>
    /// <param name="Gradient">Its gradient in r, with zeros at the effects.</param>
    /// <param name="OfLikelihood">E[∂ℓ] in each of the likelihood's hyperparameters.</param>
    /// <param name="Mean">r, and the mean of each effect.</param>
    /// <param name="Covariance">The effects' variances, on the pattern of H.</param>
    private sealed record Integral(
        double Value,
        double[] Gradient,
        double[] OfLikelihood,
        double[] Mean,
        double[] Covariance
    );
}
