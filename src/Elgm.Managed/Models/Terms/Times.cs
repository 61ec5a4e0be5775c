using Elgm.Data;

namespace Elgm.Models;

/// <summary>Each row's time as a number, and how to write one.</summary>
internal sealed record Times(string Name, NumberColumn Column)
{
    public ReadOnlyMemory<double> Values => Column.Values;

    /// <summary>Writes a time. Adding zero turns −0 into 0.</summary>
    public Func<double, string> Label { get; init; } = time => Wording.Exact(time + 0.0);
}
