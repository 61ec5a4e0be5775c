using Elgm.Algebra;
using Elgm.Models;

namespace Elgm;

/// <summary>A <see cref="Elgm.Family"/> together with the response that was observed.</summary>
public abstract class Likelihood
{
    private protected Likelihood(Family family, int observations)
    {
        Family = family;
        Observations = observations;
    }

    /// <summary>The response's distribution and link.</summary>
    public Family Family { get; }

    /// <summary>The number of observations.</summary>
    public int Observations { get; }

    /// <summary>The number of rows of the predictors.</summary>
    internal virtual int Rows => Observations;

    /// <summary>One number for each observation, by which two responses are known to be the same.</summary>
    internal abstract ReadOnlyMemory<double> Outcomes { get; }

    /// <summary>Whether rows with the same design and <see cref="Keys"/> may be merged.</summary>
    internal virtual bool MergesRows => false;

    /// <summary>What else a row is sorted and merged by.</summary>
    internal virtual IReadOnlyList<Slot> Keys => [];

    /// <summary>
    /// Each predictor's name and link. The first has no name, unless all are alike but for their names.
    /// </summary>
    internal virtual (string Name, Link Link)[] Predictors => [("", Family.Link)];

    /// <summary>The parameters that may have a predictor in place of one value.</summary>
    internal virtual IEnumerable<string> OptionalPredictors => [];

    /// <summary>Fixed effects of the likelihood's own; null for none.</summary>
    internal virtual Thresholds? Thresholds => null;

    internal virtual bool TakesWeights => false;

    /// <summary>What each row's log likelihood is multiplied by; empty for one.</summary>
    internal ReadOnlyMemory<double> Weights { get; private set; }

    /// <summary>What the user should know about the response.</summary>
    internal IReadOnlyList<string> Warnings { get; private protected init; } = [];

    /// <summary>How the response was read, where that may not be plain.</summary>
    internal IReadOnlyList<string> Notes { get; private protected init; } = [];

    /// <summary>
    /// This likelihood with each observation an area of several cells, the model's terms having a row per cell. An
    /// area's mean is Σ weight · g⁻¹(η) for counts, and the weighted average for a Gaussian or binomial response.
    /// </summary>
    /// <param name="areas">Each cell's observation, counted from 0.</param>
    /// <param name="weights">Each cell's weight, such as its population; 1 if empty.</param>
    /// <exception cref="InputException">
    /// The family cannot be aggregated, or the cells and areas do not match.
    /// </exception>
    public Likelihood Aggregate(ReadOnlyMemory<int> areas, ReadOnlyMemory<double> weights = default)
    {
        var weight = new Response("weight", weights, cell => $"cell {cell + 1}");
        return new AggregatedLikelihood(this, areas, weight, area => $"area {area}");
    }

    /// <summary>This likelihood with predictors for those of <see cref="OptionalPredictors"/> that are named.</summary>
    internal virtual Likelihood WithPredictors(IEnumerable<string> names) => this;

    internal Likelihood WithWeights(ReadOnlyMemory<double> weights)
    {
        if (!TakesWeights)
            throw new InputException("a conditional logit or an aggregated response takes no case weights");
        var copy = (Likelihood)MemberwiseClone();
        copy.Weights = weights;
        return copy;
    }

    /// <summary>
    /// This likelihood with each row counted so many times in the summaries that its defaults come from.
    /// </summary>
    internal virtual Likelihood WithSummariesWeighted(ReadOnlyMemory<double> weights) => this;

    /// <summary>The family's own hyperparameters, given the scale of the first predictor.</summary>
    internal virtual IReadOnlyList<Hyperparameter> Hyperparameters(PredictorScale scale) => [];

    /// <summary>Where a predictor lies without its offset, which may be empty, and how far it may range.</summary>
    internal abstract PredictorScale Scale(int predictor, ReadOnlySpan<double> offset);

    /// <summary>
    /// What holds the first predictor back; null where that is not known or both ways are always held.
    /// </summary>
    internal virtual PredictorBounds? BoundingResponses(RowOrder order) => null;

    /// <summary>Where this would make H dense, the latent values that keep it sparse instead; otherwise null.</summary>
    /// <param name="strata">The stratum of each of the data's rows; empty for one stratum.</param>
    /// <param name="fineness">That of an earlier fit; null to choose it.</param>
    internal virtual Augmentation? Augment(ReadOnlyMemory<int> strata, double? fineness) => null;

    /// <summary>
    /// Joins this to a design, adding its own entries to the pattern of Q in <paramref name="builder"/>.
    /// </summary>
    /// <param name="z">Each predictor's design.</param>
    /// <param name="strata">The stratum of each of the data's rows; empty for one stratum.</param>
    /// <param name="builder">The pattern so far.</param>
    internal abstract BoundLikelihood Bind(DesignMatrix[] z, ReadOnlyMemory<int> strata, PatternBuilder builder);
}
