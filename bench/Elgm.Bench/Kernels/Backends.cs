using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Bench;

/// <summary>The back ends and vector widths that this processor runs at full speed.</summary>
internal static class Backends
{
    public static IEnumerable<string> Widths =>
        Simd.All.Where(width => width.IsAccelerated).Select(width => width.Name);

    public static IEnumerable<string> All =>
        Widths.SelectMany(width => new[] { $"native {width}", $"managed {width}" });

    public static Backend Named(string name)
    {
        Simd simd = Simd.All.Single(width => name.EndsWith(width.Name, StringComparison.Ordinal));
        return name.StartsWith("managed", StringComparison.Ordinal) ? Backend.Managed(simd) : Backend.Native(simd);
    }
}
