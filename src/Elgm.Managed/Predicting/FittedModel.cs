using Elgm.Assessing;
using Elgm.Inference;

namespace Elgm.Predicting;

/// <summary>A model with everything that its fit computed.</summary>
internal sealed record FittedModel(Model Model, Problem Problem, Approximation Approximation, FitOptions Options)
{
    /// <summary>Each response's observations.</summary>
    public ObservedRows[] Observed() => [.. Model.Structure.Responses.Select(response => new ObservedRows(Model.Structure, Problem, response, Options.ResolvedBackend.Simd))];
}
