using Elgm.Inference;

namespace Elgm.Posteriors;

/// <summary>A fit with its marginals and warnings, which is all that describing or saving it needs.</summary>
internal interface IFitResult
{
    FittedModel Fitted { get; }

    /// <summary>The fixed effects, and then the hyperparameters that are not fixed.</summary>
    IReadOnlyList<Marginal> Parameters { get; }

    IReadOnlyList<ParameterPrior> Priors { get; }

    IReadOnlyList<string> Warnings { get; }

    IReadOnlyList<string> Notes { get; }

    FitRecord Record { get; }

    double LogMarginalLikelihood { get; }

    int Observations { get; }

    int DroppedRows { get; }

    /// <summary>The values of one latent term, in the order of its levels.</summary>
    IReadOnlyList<Marginal> Effects(string label);
}
