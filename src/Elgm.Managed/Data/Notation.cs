namespace Elgm.Data;

/// <summary>
/// How the user says that a table writes its missing values and its dates. New rows are read in the same way.
/// </summary>
/// <param name="MissingMarks">What stands for a missing value, besides the usual marks.</param>
/// <param name="DateFormat">The spelling of dates; null for ISO's alone.</param>
internal sealed record Notation(IReadOnlyList<string> MissingMarks, string? DateFormat)
{
    public static Notation Usual { get; } = new([], null);

    /// <summary>A table that has a date format of its own keeps it.</summary>
    public Table ApplyTo(Table table)
    {
        Table marked = table.WithMissing(MissingMarks);
        return DateFormat is null || table.Notation.DateFormat is not null ? marked : marked.WithDates(DateFormat);
    }
}
