namespace Elgm.Models;

/// <summary>
/// A parameter that narrows a distribution as it grows, as a gamma's shape and a beta's precision do.
/// </summary>
internal static class Concentration
{
    // 95% of the usual default lies between 0.15 and 370.
    private const double UsualMeanLog = 2;
    private const double SdLog = 2;

    // Beyond this the response is constant but for rounding error.
    private const double Largest = 1e20;

    /// <summary>
    /// The default is centred on the rough value if that is above the usual centre. Covariates take up some of the
    /// response's spread, so the true value is seldom less.
    /// </summary>
    /// <param name="name">The parameter.</param>
    /// <param name="usualStart">Where the search begins under the usual default.</param>
    /// <param name="rough">The value that the response's mean and variance give.</param>
    public static Hyperparameter Of(string name, double usualStart, double rough)
    {
        double meanLog = Math.Round(Math.Log(rough), 3);
        return meanLog > UsualMeanLog && rough < Largest
            ? new(name, Prior.LogNormal(meanLog, SdLog), start: rough)
            : new(name, Prior.LogNormal(UsualMeanLog, SdLog), usualStart);
    }
}
