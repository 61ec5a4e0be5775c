using Elgm.Data;

namespace Elgm.Models;

/// <summary>Each row's time as a number, and how to write one.</summary>
internal sealed record Times(string Name, NumberColumn Column)
{
    public ReadOnlyMemory<double> Values => Column.Values;

    /// <summary>Writes a time.</summary>
    public Func<double, string> Label { get; init; } = Labels.Of;

    /// <summary>Reads what <see cref="Label"/> writes, and gives NaN for what is not a time.</summary>
    public Func<string, double> Parse { get; init; } = Labels.NumberOf;

    /// <summary>For dates, what one step is; null for numbers.</summary>
    public DateStep? Step { get; init; }

    /// <summary>Whether an autoregression on them has a value at every step, whatever that costs.</summary>
    public bool FillsGaps { get; init; }
}
