namespace Elgm.C;

/// <summary><c>elgm_overview</c>.</summary>
internal readonly record struct Overview(
    double LogMarginalLikelihood,
    int Observations,
    int WarningCount,
    nint Warnings,
    nint Json
);

/// <summary><c>elgm_posterior</c>.</summary>
internal sealed class Fitted : Lender
{
    private Fitted(Posterior posterior) => Posterior = posterior;

    public Posterior Posterior { get; }

    public Overview Overview { get; private set; }

    public TextList Notes { get; private set; }

    public static Fitted Of(Posterior posterior)
    {
        string json = posterior.ToJson();
        var fitted = new Fitted(posterior);
        fitted.Overview = new Overview(
            posterior.LogMarginalLikelihood,
            posterior.Observations,
            posterior.Warnings.Count,
            fitted.Texts(posterior.Warnings),
            fitted.Text(json)
        );
        fitted.Notes = fitted.List(posterior.Notes);
        return fitted;
    }
}
