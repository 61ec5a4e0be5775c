using Elgm.Execution;

namespace Elgm.Data;

/// <summary>The rows that a model is fitted to, wherever they are held.</summary>
/// <param name="Shards">The processes that each hold a share of them.</param>
internal sealed record FittedRows(Ranks Shards)
{
    /// <summary>Rows that are all in this process.</summary>
    public static FittedRows Here { get; } = new(Ranks.One);

    /// <summary>How many times each of this process's rows counts in a summary; empty for once.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    public bool AreAllHere => Shards.Count == 1;

    /// <summary>A number for each row.</summary>
    public NumberColumn Beside(ReadOnlyMemory<double> values) => new(values, Shards) { Weights = Weights };
}
