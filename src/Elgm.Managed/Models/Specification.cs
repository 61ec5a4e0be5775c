using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A model's structure with the priors that its user set.</summary>
internal sealed record Specification(ModelStructure Structure, PriorChoices Priors)
{
    public Problem Compile(Simd simd, bool mergeRows, Action<PatternBuilder>? widen = null) =>
        ProblemBuilder.Build(Structure, Priors, simd, mergeRows, widen);

    /// <summary>This model with no weight on some observations, which are counted through all the responses. Its priors stay the same.</summary>
    public Specification Without(Func<int, bool> isLeftOut) =>
        this with
        {
            Structure = new([
                .. Structure.Responses.Select(
                    (response, r) =>
                        Structure.Responses.Take(r).Sum(earlier => earlier.Likelihood.Rows) is var first
                            ? response.Without(row => isLeftOut(first + row))
                            : response
                ),
            ]),
        };
}
