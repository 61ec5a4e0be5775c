using Elgm.Execution;

namespace Elgm.Models;

/// <summary>Each row's time as a number, and how to write one.</summary>
internal sealed record Times(string Name, ReadOnlyMemory<double> Values, Func<double, string> Label)
{
    public Times(string name, ReadOnlyMemory<double> values)
        : this(name, values, time => Wording.Exact(time + 0.0)) { }

    /// <summary>The processes that each hold a share of the rows.</summary>
    public Ranks Shards { get; init; } = Ranks.One;
}
