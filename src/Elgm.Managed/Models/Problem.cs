using Elgm.Execution;

namespace Elgm.Models;

/// <summary>
/// A model as inference sees it, with the names that its results need. It is only read, so threads share it.
/// </summary>
internal sealed record Problem(BoundLikelihood Likelihood, LatentField Field, HyperSpace Space, Coefficients Fixed)
{
    /// <summary>The number of latent values.</summary>
    public int Size => Likelihood.Pattern.Size;

    /// <summary>The latent values that the likelihood adds after the model's; null for none.</summary>
    public Augmentation? Augmentation { get; init; }

    /// <summary>The number of the model's own latent values, which are all that a user sees.</summary>
    public int NamedValues => Size - (Augmentation?.Size ?? 0);

    /// <summary>The names of the latent values after the fixed effects.</summary>
    public required IReadOnlyList<EffectSet> Effects { get; init; }

    /// <summary>The place of each predictor's latent terms.</summary>
    public required IReadOnlyList<Placement[]> Placements { get; init; }

    public required IReadOnlyList<ParameterPrior> Priors { get; init; }

    public required int Observations { get; init; }

    public required int DistinctRows { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>The processes that each hold a share of the rows.</summary>
    public Ranks Shards { get; init; } = Ranks.One;

    /// <summary>The rows and entries of H that one pass visits, as a rough measure of an evaluation's cost.</summary>
    public double Work => (double)DistinctRows + Likelihood.Pattern.Count;

    /// <summary>Where the search for the latent mode begins when nothing better is known.</summary>
    public double[] Start()
    {
        double[] start = [.. Field.Mean];
        Fixed.Start.CopyTo(start, 0);
        return start;
    }
}
