using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>The managed and the native back end, at every vector width.</summary>
public static class Backends
{
    public static TheoryData<string> Widths => [.. Simd.All.Select(width => width.Name)];

    public static TheoryData<string> All =>
        [.. Simd.All.SelectMany(width => new[] { $"managed {width.Name}", $"native {width.Name}" })];

    internal static Simd Width(string name) =>
        Simd.All.Single(width => name.EndsWith(width.Name, StringComparison.Ordinal));

    internal static Backend Named(string name)
    {
        if (name.StartsWith("managed", StringComparison.Ordinal))
            return Backend.Managed(Width(name));
        Backend native = Backend.Native(Width(name));
        Assert.True(native.HasBlas && native.HasCholmod, "the native back end does not load; run scripts/native.sh");
        return native;
    }
}
