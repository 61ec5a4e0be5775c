using Elgm.Algebra;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>Applies a fit's settings to a model.</summary>
internal static class Compiling
{
    /// <summary>The problem that inference works on.</summary>
    /// <param name="model">The model.</param>
    /// <param name="options">The settings.</param>
    /// <param name="widen">Adds entries to the pattern of H, so that Σ is known there too.</param>
    public static Problem Compile(this Specification model, FitOptions options, Action<PatternBuilder>? widen = null) =>
        (model with { StaysDense = options.Dense == true }).Compile(
            options.ResolvedBackend.Simd,
            options.MergeRows,
            widen
        );
}
