namespace Elgm;

/// <summary>One fit's place among several of the same observations.</summary>
public sealed class Comparison
{
    private Comparison(Candidate fit, Candidate best)
    {
        Name = fit.Name;
        LogMarginalLikelihood = fit.Posterior.LogMarginalLikelihood;
        Assessment = fit.Assessment;
        if (fit.Assessment is not null)
            (Difference, DifferenceError) = fit.Assessment.LeaveOneOut.Minus(best.Assessment!.LeaveOneOut);
    }

    /// <summary>The fit's name.</summary>
    public string Name { get; }

    /// <inheritdoc cref="Posterior.LogMarginalLikelihood"/>
    public double LogMarginalLikelihood { get; }

    /// <summary>Its criteria; null for a Cox or conditional logit model.</summary>
    public Assessment? Assessment { get; }

    /// <summary>Its leave-one-out elpd less the best fit's; NaN without an assessment.</summary>
    public double Difference { get; } = double.NaN;

    /// <summary>The standard error of that.</summary>
    public double DifferenceError { get; } = double.NaN;

    /// <summary>The fits from best to worst, by leave-one-out or, if they have none, by marginal likelihood.</summary>
    /// <param name="fits">Each with a name.</param>
    /// <param name="draws">The draws that each is assessed from.</param>
    /// <param name="seed">Their seed.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The fits are not of the same observations, or only some have a partial likelihood.</exception>
    public static IReadOnlyList<Comparison> Of(
        IEnumerable<(string Name, Posterior Posterior)> fits,
        int draws = 4000,
        long seed = 0,
        CancellationToken cancellationToken = default
    )
    {
        Candidate[] all = [.. fits.Select(fit => new Candidate(fit.Name, fit.Posterior))];
        foreach (Candidate fit in all)
            RequireComparable(all[0], fit);

        Candidate Assess(Candidate fit) =>
            fit.IsPartial ? fit : fit with { Assessment = fit.Posterior.Assess(draws, seed, cancellationToken) };
        Candidate[] ranked = [.. all.Select(Assess).OrderByDescending(fit => fit.Merit)];
        return Array.ConvertAll(ranked, fit => new Comparison(fit, best: ranked[0]));
    }

    private static void RequireComparable(Candidate first, Candidate other)
    {
        string both = $"'{first.Name}' and '{other.Name}'";
        if (first.IsPartial != other.IsPartial)
            throw new InputException($"only one of {both} has a partial likelihood, so they cannot be compared");
        if (!first.Outcomes.SequenceEqual(other.Outcomes))
        {
            throw new InputException(
                $"{both} are not fits of the same response in the same rows "
                    + $"({first.Posterior.Observations} and {other.Posterior.Observations} observations), "
                    + "so they cannot be compared"
            );
        }
    }

    private sealed record Candidate(string Name, Posterior Posterior, Assessment? Assessment = null)
    {
        /// <summary>What it is ranked by.</summary>
        public double Merit => Assessment?.LeaveOneOut.Elpd ?? Posterior.LogMarginalLikelihood;

        /// <summary>Whether it has a partial likelihood, whose rows cannot be assessed one by one.</summary>
        public bool IsPartial => Likelihoods.Any(likelihood => likelihood.Family.IsStratified);

        public IEnumerable<double> Outcomes => Likelihoods.SelectMany(likelihood => likelihood.Outcomes.ToArray());

        private IEnumerable<Likelihood> Likelihoods =>
            Posterior.Fitted.Model.Structure.Responses.Select(response => response.Likelihood);
    }
}
