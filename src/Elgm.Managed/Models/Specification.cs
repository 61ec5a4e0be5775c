using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A model's structure with the priors that its user set.</summary>
internal sealed record Specification(ModelStructure Structure, PriorChoices Priors)
{
    /// <summary>What an earlier fit settled, which then replaces every default; null for a model that is new.</summary>
    public Resolution? Settled { get; init; }

    /// <summary>Whether to do without an <see cref="Augmentation"/>, so that one can be tested against that.</summary>
    public bool StaysDense { get; init; }

    /// <param name="simd">The vector width.</param>
    /// <param name="mergeRows">Whether equal rows may be merged.</param>
    /// <param name="widen">Adds entries to the pattern of H, so that Σ is known there too.</param>
    public Problem Compile(Simd simd, bool mergeRows, Action<PatternBuilder>? widen = null) =>
        new ProblemBuilder(this, simd, mergeRows).Build(widen);

    /// <summary>Every hyperparameter, with the prior that it takes.</summary>
    public Hyperparameter[] Hyperparameters()
    {
        Hyperparameter[] declared = [.. Structure.Hyperparameters];
        foreach (GroupCentre centre in GroupCentre.AllOf(declared))
        {
            Hyperparameter sd = declared[centre.First];
            if (!IsAtMeans(centre))
                declared[centre.First] = sd.AtZero! with { Name = sd.Name };
        }

        if (Settled is null)
            return Priors.Apply(declared);
        return Array.ConvertAll(declared, own => own with { Prior = Settled.PriorOf(own.Name).Prior });
    }

    /// <summary>The priors of <see cref="Hyperparameters"/> as a fit reports them.</summary>
    public IEnumerable<ParameterPrior> Describe(Hyperparameter[] hyperparameters)
    {
        int[] centred = [.. GroupCentre.AllOf(hyperparameters).SelectMany(centre => centre.Moving)];
        foreach ((int h, Hyperparameter own) in hyperparameters.Index())
        {
            bool isDefault = Priors.ForHyperparameter(own) is null;
            yield return Settled?.PriorOf(own.Name) ?? new(own.Name, own.Prior, isDefault, centred.Contains(h));
        }
    }

    /// <summary>
    /// This model with no weight on some observations, which are counted through all the responses. Its priors stay
    /// the same.
    /// </summary>
    public Specification Without(Func<int, bool> isLeftOut)
    {
        var responses = new List<ResponseStructure>();
        foreach (ResponseStructure response in Structure.Responses)
        {
            int first = responses.Sum(earlier => earlier.Likelihood.Rows);
            responses.Add(response.Without(row => isLeftOut(first + row)));
        }

        return this with
        {
            Structure = Structure with { Responses = responses },
        };
    }

    /// <summary>A prior that the user gives applies at zero, and takes the group's defaults there with it.</summary>
    private bool IsAtMeans(GroupCentre centre)
    {
        List<Hyperparameter> declared = Structure.Hyperparameters;
        if (Settled is not null)
            return Settled.PriorOf(declared[centre.First].Name).IsCentred;
        return centre.Moving.All(h => Priors.ForHyperparameter(declared[h]) is null);
    }
}
