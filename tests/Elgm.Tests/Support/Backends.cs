using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>Every back end that is present, at every vector width.</summary>
public static class Backends
{
    public static TheoryData<string> Widths => [.. Simd.All.Select(width => width.Name)];

    public static TheoryData<string> All =>
        [.. Simd.All.SelectMany(width => new[] { $"managed {width.Name}", $"native {width.Name}" })];

    internal static Simd Width(string name) =>
        Simd.All.Single(width => name.EndsWith(width.Name, StringComparison.Ordinal));

    internal static Backend Named(string name) =>
        name.StartsWith("managed", StringComparison.Ordinal)
            ? Backend.Managed(Width(name))
            : Backend.Native(Width(name));
}
