using System.Diagnostics;
using System.Globalization;

namespace Elgm.Inference;

/// <summary>Puts the diagnostics that warn into words, each kind once and with its remedy.</summary>
internal static class Advice
{
    public static IEnumerable<string> On(FitRecord record) =>
        record
            .Diagnostics.Where(diagnostic => diagnostic.Warns)
            .GroupBy(diagnostic => diagnostic.Kind)
            .Select(found => On([.. found], record));

    /// <summary>Why a fit was refined, if nobody asked for that.</summary>
    public static IEnumerable<string> NotesOn(FitRecord record)
    {
        Diagnostic? worst = record
            .Diagnostics.Where(diagnostic => diagnostic.Kind == DiagnosticKind.LaplaceBias)
            .Where(bias => Math.Abs(bias.Value) > bias.Limit)
            .MaxBy(diagnostic => Math.Abs(diagnostic.Value));
        if (worst is not null && record.Strategy == Strategy.Refined)
            yield return $"the fit was refined, because by the Laplace approximation alone {Bias(worst)}";
    }

    private static string Size(Diagnostic found) =>
        Math.Abs(found.Value).ToString(Math.Abs(found.Value) < 10 ? "0.##" : "0", CultureInfo.InvariantCulture);

    private static string Bias(Diagnostic found) =>
        $"{found.Parameter} comes out about {Size(found)} posterior sd too {(found.Value > 0 ? "low" : "high")}";

    private static string On(Diagnostic[] found, FitRecord record)
    {
        const string Finer = "try a larger k, or leave the rule to Elgm";
        string finer = record.Rule is QuadratureRule.Ccd or QuadratureRule.Pca
            ? "try the nested rule, or leave the rule to Elgm"
            : Finer;
        string names = Wording.List(found.Select(diagnostic => diagnostic.Parameter));
        Diagnostic worst = found.MaxBy(diagnostic => Math.Abs(diagnostic.Value))!;
        string size = Size(worst);
        bool couldNotRefine = record.Diagnostics.Any(diagnostic =>
            diagnostic is { Warns: true, Kind: DiagnosticKind.Unrefined or DiagnosticKind.Roughness }
        );
        string remedy = couldNotRefine ? "confirm it by MCMC" : "use the refined strategy (--strategy refined)";
        return worst.Kind switch
        {
            DiagnosticKind.LaplaceBias => $"the Laplace approximation is biased for {names}: {Bias(worst)}; {remedy}",
            DiagnosticKind.Unrefined =>
                "the refined strategy failed its own checks, as it can when a small group's rows may be explained in two ways, so this is the corrected fit; confirm it by MCMC, or try more informative priors",
            DiagnosticKind.RejectedMoves =>
                "the Laplace approximation could not be checked, because the latent field's posterior is far from Gaussian in some direction; compare with the refined strategy (--strategy refined)",
            DiagnosticKind.Roughness =>
                "the latent field's posterior is too curved for the Laplace approximation to be checked or refined; each parameter's summary may still be good, but joint draws are rough, so confirm them by MCMC if they matter",
            DiagnosticKind.MonteCarloError =>
                $"the refined strategy leaves a Monte Carlo error of up to {size} posterior sd in {names}; compare fits with different seeds",
            DiagnosticKind.EvidenceError =>
                $"the log marginal likelihood has a Monte Carlo error of about {size}; compare fits with different seeds",
            DiagnosticKind.CoarseGrid when record.Points == 1 =>
                "with k = 1 the latent values are conditional on the hyperparameters' mode, and leave out their uncertainty; try a larger k",
            DiagnosticKind.CoarseGrid => $"the quadrature is too coarse for the shape of {names}; {finer}",
            DiagnosticKind.MissedMass =>
                $"the quadrature {(worst.Value > 0 ? "misses some of" : "overstates")} the posterior's mass, and the log marginal likelihood may be out by {size}; {finer}",
            DiagnosticKind.SurrogateError =>
                $"the posterior of the hyperparameters is too irregular to follow closely, and their summaries may be out by {size} posterior sd; try fewer of them, or more informative priors",
            DiagnosticKind.SecondMode =>
                $"the posterior of {names} has a second mode, which the summaries may not reflect; choose between them with more informative priors",
            DiagnosticKind.LatentModes =>
                "the latent field has several modes, as when a small group's rows can be explained in two ways, and the fit describes only one; confirm it by MCMC, or try more informative priors",
            DiagnosticKind.FlatDirection =>
                $"the posterior has a flat direction: the data fix only a combination of {names}; drop a term, or give one an informative prior",
            DiagnosticKind.PriorOverlap =>
                $"the prior alone decides {names}, since the data say almost nothing more; make sure that it is the prior you mean",
            DiagnosticKind.PriorShift =>
                $"the default prior of {names} is not weak for these data, and moves a posterior mean by about {size} sd; give a prior that you mean (--prior)",
            DiagnosticKind.CutTail =>
                $"the density of {names} could not be followed to the end of its tail, so its summary is unreliable; try a more informative prior",
            DiagnosticKind.HeavyTail =>
                $"the posterior of {names} has too heavy a tail for its mean and sd to be trusted; use its quantiles",
            DiagnosticKind.CurvatureError =>
                $"a Cox model of this size is fitted with a sparse curvature, which may lower the log marginal likelihood by {size}, and the sds of its terms a little; fewer strata or fewer tied times would lessen that",
            DiagnosticKind.Rounding =>
                $"rounding error may move the log density by {size}, because {ModeSearch.Stiffness}",
            _ => throw new UnreachableException(),
        };
    }
}
