namespace Elgm;

/// <summary>One fit's place among several of the same observations.</summary>
public sealed class Comparison
{
    private Comparison(string name, Posterior posterior, Assessment? assessment, Assessment? best)
    {
        (Name, LogMarginalLikelihood, Assessment) = (name, posterior.LogMarginalLikelihood, assessment);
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
        bool IsPartial(Posterior posterior) =>
            posterior.Fitted.Model.Structure.Responses.Any(response => response.Likelihood.Family.IsStratified);
        foreach ((string name, Posterior posterior) in all)
        {
            if (IsPartial(posterior) != IsPartial(all[0].Posterior))
                throw new InputException(
                    $"only one of '{all[0].Name}' and '{name}' has a partial likelihood, so they cannot be compared"
                );
            if (!Outcomes(posterior).SequenceEqual(Outcomes(all[0].Posterior)))
                throw new InputException(
                    $"'{all[0].Name}' and '{name}' are not fits of the same response in the same rows ({all[0].Posterior.Observations} and {posterior.Observations} observations), so they cannot be compared"
                );
        }

        (string Name, Posterior Posterior, Assessment? Assessment)[] ranked =
        [
            .. all.Select(fit =>
                    (
                        fit.Name,
                        fit.Posterior,
                        Assessment: IsPartial(fit.Posterior)
                            ? null
                            : fit.Posterior.Assess(draws, seed, cancellationToken)
                    )
                )
                .OrderByDescending(fit => fit.Assessment?.LeaveOneOut.Elpd ?? fit.Posterior.LogMarginalLikelihood),
        ];
        return [.. ranked.Select(fit => new Comparison(fit.Name, fit.Posterior, fit.Assessment, ranked[0].Assessment))];
    }

    private static IEnumerable<double> Outcomes(Posterior posterior) =>
        posterior.Fitted.Model.Structure.Responses.SelectMany(response => response.Likelihood.Outcomes.ToArray());
}
