using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>
/// A latent value with no place in the field, such as an autoregression within a long gap. It is predicted.
/// </summary>
internal sealed class UnlistedValue(string name, LineMixture mixture)
    : Marginal(name, ParameterKind.Latent, mixture.Moments)
{
    /// <summary>The value of a name such as <c>t[1990]</c>; null if no term defines one.</summary>
    public static UnlistedValue? Find(FittedModel fitted, string name)
    {
        Problem problem = fitted.Problem;
        foreach ((int index, PredictorStructure predictor) in fitted.Model.Structure.Predictors.Index())
        {
            IEnumerable<ProjectedTerm?> found = problem
                .Placements[index]
                .Select(own => Project(name, predictor.Prefix, own));
            if (found.OfType<ProjectedTerm>().FirstOrDefault() is not { } term)
                continue;

            var row = new NewPredictor([], problem.Fixed.Parts[index], first: 0) { Offset = default, Terms = [term] };
            var design = NewDesign.Of(rows: 1, row, fitted.Options.ResolvedBackend);
            return new UnlistedValue(name, RowMixtures.Of(fitted, design, rows: 1, CancellationToken.None)[0]);
        }

        return null;
    }

    public override double Density(double value) => mixture.Density(value);

    public override double ProbabilityBelow(double value) => mixture.Tail(value, 1);

    private protected override double Invert(double probability) => mixture.Quantile(probability);

    private static ProjectedTerm? Project(string name, string prefix, Placement place)
    {
        bool isShared = place.Scale >= 0;
        foreach (EffectSet set in place.Term.Effects)
        {
            string opening = $"{prefix}{set.Label}[";
            if (isShared || !name.StartsWith(opening, StringComparison.Ordinal) || !name.EndsWith(']'))
                continue;
            if (place.Term.Unlisted(set.Label, name[opening.Length..^1]) is { } projection)
                return new ProjectedTerm(projection, place);
        }

        return null;
    }
}
