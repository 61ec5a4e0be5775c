using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Estimates the Laplace approximation's bias from one short chain at the mode, which stops as soon as the verdict is clear.</summary>
internal static class BiasCheck
{
    private const double Limit = 0.15,
        MostRejected = 0.25;
    private const int FewestMoves = 4,
        MostMoves = 600;

    // Rows and entries of H that may be visited whatever the fit took: some ten milliseconds.
    private const double FreeWork = 1e6;

    public static Diagnostic[] Run(Problem problem, Engine engine, Peak peak, FitOptions options) =>
        engine.Run<Diagnostic[]>(laplace =>
        {
            double passes = Math.Max(
                engine.Workspaces.Sum(own => own.Evaluations + own.Newton.Passes) / 20.0,
                FreeWork / (problem.DistinctRows + problem.Likelihood.Pattern.Count)
            );
            double[] theta = peak.Mode.Theta;
            if (
                problem.Likelihood.IsQuadratic
                || laplace.Open(problem.Space.Values(theta), peak.Mode.Latent.Mode) is not { } target
            )
                return [];
            var error = new SlopeError(target, theta);

            // Two steps to a move find about five sixths of the bias, and three nearly all.
            for (int steps = passes < 100 ? 2 : 3; ; steps *= 2)
            {
                (var survey, var chain) = (
                    new Survey(theta, laplace.Deviations()),
                    new Chain(target, Anchors.Stream(options.Seed, 0), steps)
                );
                Diagnostic[]? found = Sample(
                    () => Judge(problem, peak, survey, options.Strategy),
                    survey,
                    chain,
                    target,
                    error,
                    (int)Math.Clamp(passes / steps, FewestMoves, MostMoves)
                );
                var rejections = new Diagnostic(DiagnosticKind.RejectedMoves, "", chain.Rejected, MostRejected);
                if (
                    found is not null
                    || (passes -= steps * chain.Moves) < 2 * steps * FewestMoves
                    || 2 * steps > Chain.MostSteps
                )
                    return
                        survey.Count > 0 && survey.Roughness is var roughness && (roughness.Warns || found is not null)
                        ? [roughness, .. roughness.Warns ? [] : found!.Prepend(rejections)]
                        : [rejections];
            }
        });

    /// <summary>Null if the chain's steps are too long for it to move freely, when it would only show where it is stuck.</summary>
    private static Diagnostic[]? Sample(
        Func<IEnumerable<Diagnostic>> judge,
        Survey survey,
        Chain chain,
        Target target,
        SlopeError error,
        int most
    )
    {
        chain.Drift();
        for (int count = FewestMoves; chain.Rejected <= MostRejected; count = Math.Min(most, 2 * count))
        {
            for (; survey.Count < count; survey.Add(target, error, chain))
                chain.Drift();
            Diagnostic[] found =
            [
                .. judge().Where(diagnostic => double.IsFinite(diagnostic.Value + diagnostic.StandardError)),
            ];

            // A few draws can miss the skewed noise altogether, so then only a large margin is clear.
            bool isClear = Array.TrueForAll(found, diagnostic =>
                Math.Abs(Math.Abs(diagnostic.Value) - Limit) > (3 + 100.0 / count) * diagnostic.StandardError
            );
            if (chain.Rejected <= MostRejected && (count == most || isClear || survey.Roughness.Warns))
                return found;
        }

        return null;
    }

    /// <summary>The Gaussian strategy does not claim to centre the fixed effects, so they are not held to it.</summary>
    private static IEnumerable<Diagnostic> Judge(Problem problem, Peak peak, Survey survey, Strategy strategy)
    {
        double doubt = MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, survey.Count - 1, 0.999);
        Diagnostic Of(string name, (double Mean, double Variance) bias) =>
            new(DiagnosticKind.LaplaceBias, name, bias.Mean, Limit)
            {
                StandardError = Math.Sqrt(bias.Variance),
                Warns = Math.Abs(bias.Mean) > Math.Max(Limit, doubt * Math.Sqrt(bias.Variance)),
            };

        return
        [
            .. survey.Theta.Select((_, j) => Of(problem.Space.NameOf(j), survey.Slope(peak.Leverage(j)))),
            .. problem
                .Fixed.Names.Where(_ => strategy != Strategy.Gaussian)
                .Select(
                    (name, i) =>
                        Of(
                            name,
                            (
                                survey.Latent.Shift(i),
                                Math.Pow(survey.Latent.Noise(i), 2) * survey.Inflation / survey.Count
                            )
                        )
                ),
        ];
    }
}
