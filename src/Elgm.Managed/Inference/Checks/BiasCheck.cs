using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Estimates the Laplace approximation's bias from one short chain at the mode, which stops as soon as the verdict is clear.</summary>
internal sealed class BiasCheck(ExactConditional exact, Peak peak, FitOptions options)
{
    // In posterior sds.
    private const double Limit = 0.15;

    private const double MostRejected = 0.25;
    private const int FewestMoves = 4;
    private const int MostMoves = 600;

    // A bias that looks large is followed up for this many moves, whatever they cost.
    private const int MovesOnSuspicion = 32;

    // Rows and entries of H that may be visited whatever the search took: some ten milliseconds.
    private const double FreeWork = 1e6;

    // Otherwise the check may take this share of the search's passes over the rows.
    private const double ShareOfSearch = 0.2;

    private readonly SlopeError _error = new(exact, peak.Mode.Theta);

    public static Diagnostic[] Run(Engine engine, Peak peak, FitOptions options)
    {
        Problem problem = engine.Problem;
        double passes = Math.Max(ShareOfSearch * engine.Passes, FreeWork / problem.Work);
        Diagnostic[] Check(Laplace laplace) =>
            laplace.Open(problem.Space.Values(peak.Mode.Theta), peak.Mode.Start!.Mode) is { } exact
                ? new BiasCheck(exact, peak, options).Within(passes)
                : [];
        return engine.Run(Check);
    }

    /// <summary>Whether a finding is a clear bias, or leaves open that there is one.</summary>
    public static bool CallsForRefining(Diagnostic found) =>
        found is { Warns: true, Kind: DiagnosticKind.LaplaceBias or DiagnosticKind.RejectedMoves };

    /// <summary>Doubles the steps in a move until the chain moves freely, or the passes are spent.</summary>
    private Diagnostic[] Within(double passes)
    {
        // Two steps to a move find about five sixths of the bias, and three nearly all.
        for (int steps = passes < 100 ? 2 : 3; ; steps *= 2)
        {
            var survey = new Survey(peak.Mode.Theta, exact.Deviations);
            var chain = new Chain(exact, Anchors.Stream(options.Seed, 0), steps);
            Diagnostic[]? biases = Sample(survey, chain, (int)Math.Clamp(passes / steps, FewestMoves, MostMoves));
            var rejections = new Diagnostic(DiagnosticKind.RejectedMoves, "", chain.Rejected, MostRejected);

            passes -= steps * chain.Moves;
            bool mayRetry = passes >= 2 * steps * FewestMoves && 2 * steps <= Chain.MostSteps;
            if (biases is null && mayRetry)
                continue;
            if (survey.Count > 0 && survey.Roughness.Warns)
                return [survey.Roughness];
            return biases is null ? [rejections] : [survey.Roughness, rejections, .. biases];
        }
    }

    /// <summary>Null if the chain's steps are too long for it to move freely, when it would only show where it is stuck.</summary>
    private Diagnostic[]? Sample(Survey survey, Chain chain, int most)
    {
        chain.Drift();
        for (
            int count = FewestMoves;
            chain.Rejected <= MostRejected;
            count = Math.Min(Math.Max(most, MovesOnSuspicion), 2 * count)
        )
        {
            while (survey.Count < count)
            {
                chain.Drift();
                survey.Add(exact, _error, chain);
            }

            // A few draws can miss the skewed noise altogether, so then only a large margin is clear.
            Diagnostic[] biases = [.. Biases(survey).Where(bias => double.IsFinite(bias.Value + bias.StandardError))];
            double margin = 3 + 100.0 / count;
            bool isClear = Array.TrueForAll(biases, bias =>
                Math.Abs(Math.Abs(bias.Value) - Limit) > margin * bias.StandardError
            );
            bool isSuspect = Array.Exists(biases, bias => Math.Abs(bias.Value) > Limit && !bias.Warns);
            bool isSpent = count >= Math.Max(most, isSuspect ? MovesOnSuspicion : 0);
            if (chain.Rejected <= MostRejected && (isSpent || isClear || survey.Roughness.Warns))
                return biases;
        }

        return null;
    }

    private IEnumerable<Diagnostic> Biases(Survey survey)
    {
        double doubt = MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, survey.Count - 1, 0.999);
        Diagnostic Of(string name, Estimate bias) =>
            new(DiagnosticKind.LaplaceBias, name, bias.Mean, Limit)
            {
                StandardError = bias.StandardError,
                Warns = Math.Abs(bias.Mean) > Math.Max(Limit, doubt * bias.StandardError),
            };

        Problem problem = exact.Problem;
        for (int j = 0; j < problem.Space.Dimension; j++)
            yield return Of(problem.Space.NameOf(j), survey.Slope(peak.Leverage(j)));

        // The Gaussian strategy does not claim to centre the fixed effects, so they are not held to it.
        if (options.Strategy == Strategy.Gaussian)
            yield break;
        foreach ((int i, string name) in problem.Fixed.Names.Index())
            yield return Of(name, survey.Shift(i));
    }
}
