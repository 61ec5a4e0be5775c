namespace Elgm.Inference;

/// <summary>What is asked of the <see cref="Integrator"/>.</summary>
/// <param name="Precision">How many times smaller than usual an error is aimed for. Below one, speed comes first.</param>
/// <param name="KeepsMoments">Whether its points will be nodes, and so need their latent moments.</param>
/// <param name="FindsMode">Whether the search left the mode rough, for the surrogate to find.</param>
internal sealed record IntegrationGoal(double Precision, bool KeepsMoments, bool FindsMode)
{
    // In posterior sds.
    private const double AimEachDimension = 0.005;
    private const double Promised = 0.025;

    // Rows and entries of H at which an evaluation takes about a millisecond.
    private const double CheapWork = 3e4;

    /// <summary>Whether the surface has Monte Carlo error of its own, beside which further digits mean nothing.</summary>
    public bool IsSampled { get; init; }

    /// <summary>The points that an ordinary posterior takes.</summary>
    public static double UsualPoints(int dimension) => 12 + 9 * dimension;

    /// <summary>
    /// The error in any hyperparameter's summary at which to stop. In few dimensions another digit takes only a few more
    /// points, so the aim starts well inside what is promised. It relaxes to that as the points grow many, or costly.
    /// </summary>
    public double Aim(int dimension, int points, double work)
    {
        double spent = Math.Max(1, Math.Pow(points / UsualPoints(dimension), 2)) * Math.Max(1, work / CheapWork);
        double aim = AimEachDimension * dimension * spent;
        return (IsSampled ? Promised : Math.Min(aim, Promised)) / Precision;
    }

    /// <summary>The fresh points of a round. Their number is even, for two threads, and does not depend on the threads.</summary>
    public int FreshPoints(int dimension, int points)
    {
        int pairs = (int)Math.Ceiling(Math.Max(3 + dimension / 2.0, points / 4.0) / 2);
        return 2 * (Precision < 1 ? pairs - 1 : pairs);
    }
}
