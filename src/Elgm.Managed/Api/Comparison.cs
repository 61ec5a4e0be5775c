namespace Elgm;

/// <summary>One fit's place among several of the same observations.</summary>
public sealed class Comparison
{
    private Comparison(string name, Posterior posterior, Assessment? assessment, Assessment? best)
    {
        Name = name;
        LogMarginalLikelihood = posterior.LogMarginalLikelihood;
        Assessment = assessment;
        (Difference, DifferenceError) = assessment?.LeaveOneOut.Minus(best!.LeaveOneOut) ?? (double.NaN, double.NaN);
    }

    /// <summary>The fit's name.</summary>
    public string Name { get; }

    /// <inheritdoc cref="Posterior.LogMarginalLikelihood"/>
    public double LogMarginalLikelihood { get; }

    /// <summary>Its criteria; null for a Cox or conditional logit model.</summary>
    public Assessment? Assessment { get; }

    /// <summary>Its leave-one-out elpd less the best fit's; NaN without an assessment.</summary>
    public double Difference { get; }

    /// <summary>The standard error of that.</summary>
    public double DifferenceError { get; }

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
        (string Name, Posterior Posterior)[] all = [.. fits];
        foreach ((string Name, Posterior Posterior) fit in all)
            RequireComparable(all[0], fit);

        var ranked = (
            from fit in all
            let assessment = IsPartial(fit.Posterior) ? null : fit.Posterior.Assess(draws, seed, cancellationToken)
            orderby assessment?.LeaveOneOut.Elpd ?? fit.Posterior.LogMarginalLikelihood descending
            select (fit.Name, fit.Posterior, Assessment: assessment)
        ).ToArray();
        return [.. ranked.Select(fit => new Comparison(fit.Name, fit.Posterior, fit.Assessment, ranked[0].Assessment))];
    }

    private static void RequireComparable(
        (string Name, Posterior Posterior) first,
        (string Name, Posterior Posterior) other
    )
    {
        string both = $"'{first.Name}' and '{other.Name}'";
        if (IsPartial(first.Posterior) != IsPartial(other.Posterior))
            throw new InputException($"only one of {both} has a partial likelihood, so they cannot be compared");
        if (!Outcomes(first.Posterior).SequenceEqual(Outcomes(other.Posterior)))
        {
            throw new InputException(
                $"{both} are not fits of the same response in the same rows "
                    + $"({first.Posterior.Observations} and {other.Posterior.Observations} observations), "
                    + "so they cannot be compared"
            );
        }
    }

    private static bool IsPartial(Posterior posterior) =>
        posterior.Fitted.Model.Structure.Responses.Any(response => response.Likelihood.Family.IsStratified);

    private static IEnumerable<double> Outcomes(Posterior posterior) =>
        posterior.Fitted.Model.Structure.Responses.SelectMany(response => response.Likelihood.Outcomes.ToArray());
}
