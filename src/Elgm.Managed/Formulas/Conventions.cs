namespace Elgm.Formulas;

/// <summary>What a formula learnt from the data that it was fitted to, and applies to new rows. Variables are keyed by their text.</summary>
internal sealed class Conventions
{
    /// <inheritdoc cref="Recipe.Resources"/>
    public Dictionary<string, object> Resources { get; init; } = [];

    public Dictionary<string, bool> IsFactor { get; } = [];

    /// <summary>The levels of each factor among the fixed effects.</summary>
    public Dictionary<string, IReadOnlyList<string>> Levels { get; } = [];

    /// <summary>How each column of dates is counted.</summary>
    public Dictionary<string, Calendar> Calendars { get; } = [];

    /// <summary>What <c>scale()</c> subtracts and divides by.</summary>
    public Dictionary<string, (double Mean, double Sd)> Scales { get; } = [];
}
