using Elgm.Execution;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>
/// Leaves observations out by fitting the latent field again at each node with their weights set to zero, and reweighting
/// the nodes: p(y_out | y_in) = 1 / Σ weight · p(y_in | θ) / p(y | θ). If that moves θ far, the whole model is fitted again.
/// </summary>
internal sealed class Refits(FittedModel fitted)
{
    // Of the nodes' new weights over their old. For a normal posterior, this is a shift of 0.8 sd.
    private const double MostSecondMoment = 2;

    private readonly Node[] _nodes = Mixture.Heavy(fitted.Approximation.Nodes, skipping: 1e-4);

    public bool IsPossible => fitted.Model.Structure.Responses.All(response => response.Likelihood is RowLikelihood);

    /// <summary>The rows and entries of H that one refit visits.</summary>
    public double Work =>
        (double)_nodes.Length * (fitted.Problem.Observations + fitted.Problem.Likelihood.Pattern.Count);

    /// <summary>The log predictive density of each set of observations, which are counted through all the responses.</summary>
    public double[] LeaveOut(int sets, Func<int, int, bool> isIn, CancellationToken cancellation)
    {
        if (!IsPossible)
            throw new InputException("the areas of an aggregated response cannot be left out in groups");

        double[] whole = EvidenceAtNodes(fitted.Problem, cancellation);
        var refitted = new Lazy<double>(() => Evidence(fitted.Model, cancellation));
        double[] results = new double[sets];
        void LeaveOutSet(int set, int worker)
        {
            Specification rest = fitted.Model.Without(observation => isIn(set, observation));
            double[] change = EvidenceAtNodes(rest.Compile(fitted.Options), cancellation).Plus(-1, whole);
            results[set] = ByReweighting(change) ?? (refitted.Value - Evidence(rest, cancellation));
        }

        Workers.For(sets, fitted.Options.ResolvedThreads, LeaveOutSet);
        return results;
    }

    /// <summary>−log Σ weight · exp(change); null if the nodes no longer cover the posterior of θ.</summary>
    /// <param name="change">At each node, log p(y_in | θ) − log p(y | θ).</param>
    private double? ByReweighting(double[] change)
    {
        double[] logWeights = SmallMatrix.Vector(_nodes.Length, n => Math.Log(_nodes[n].Weight) + change[n]);
        double logTotal = Numbers.LogSumExp(logWeights);
        double secondMoment = _nodes.Select((node, n) => node.Weight * Math.Exp(2 * (change[n] - logTotal))).Sum();
        return secondMoment > MostSecondMoment ? null : -logTotal;
    }

    /// <summary>log p(y), by a whole fit that starts from this one.</summary>
    private double Evidence(Specification model, CancellationToken cancellation)
    {
        var options = new FitOptions
        {
            Strategy = Strategy.Corrected,
            Threads = 1,
            Backend = fitted.Options.Backend,
        };
        return FittedModel.Of(model, options, fitted, cancellation).Approximation.LogEvidence;
    }

    /// <summary>log p(y | θ) at each node.</summary>
    private double[] EvidenceAtNodes(Problem problem, CancellationToken cancellation)
    {
        HyperSpace space = problem.Space;
        double AtNode(int n, Laplace laplace)
        {
            double[] theta = _nodes[n].Theta;
            var guess = fitted.Approximation.Guess(space, theta);
            Conditional? found = laplace.Evaluate(space.Values(theta), guess, Tolerance.Loose, Wanted.Value);
            return found?.LogEvidence
                ?? throw new FitException($"a refit failed at {space.Describe(theta)}: {laplace.Failure}");
        }

        using var engine = new Engine(problem, fitted.Options with { Threads = 1 }, cancellation);
        return engine.Map(_nodes.Length, AtNode);
    }
}
