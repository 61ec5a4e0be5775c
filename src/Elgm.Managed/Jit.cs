global using static Elgm.Jit;
using System.Runtime.CompilerServices;

namespace Elgm;

/// <summary>Short names for what the compiler is asked to do with a method.</summary>
internal static class Jit
{
    /// <summary>A piece of a formula, which must melt into its loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// A loop that is compiled once, in full and for this processor: a fit ends before tiering would. A loop over lanes
    /// must also refuse inlining, or a caller that takes it in has no budget left for its vector operations.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
