using Elgm.Data;

namespace Elgm.Models;

/// <summary>Columns of the fixed-effect matrix, at most one of which is non-zero in a row.</summary>
internal sealed class FixedTerm(string label, IReadOnlyList<string> names, Slot slot) : Term(label, RowsOf(slot))
{
    public const string InterceptName = "(Intercept)";

    public static FixedTerm Constant { get; } = new(InterceptName, [InterceptName], new Slot(0));

    public IReadOnlyList<string> Names => names;

    public Slot Slot => slot;

    /// <summary>The factor, if the term is one on its own and its levels are those that happen to occur.</summary>
    public LevelCodes? Source { get; init; }

    /// <summary>The slot of this term's columns at the rows of another.</summary>
    public Slot Project(FixedTerm rows)
    {
        if (Source is not null && rows.Source is not null)
            return new Slot(0, rows.Source.WithLevels(Source.Levels, row => $"row {row + 1}").Codes, Skipped: 1);
        if (!rows.Names.SequenceEqual(names))
            throw new InputException($"at the new rows, '{Label}' is not the kind of term that was fitted");
        return rows.Slot;
    }

    /// <summary>One column written out; empty for the intercept's ones.</summary>
    public ReadOnlyMemory<double> ColumnValues(int column)
    {
        if (slot.Index.IsEmpty)
            return slot.Values;

        double[] values = new double[slot.Index.Length];
        for (int row = 0; row < values.Length; row++)
        {
            if (slot.ColumnAt(row) == column)
                values[row] = slot.Values.IsEmpty ? 1 : slot.Values.Span[row];
        }

        return values;
    }

    internal override void Validate() => Source?.RequireLevels("a fixed effect");

    private static int? RowsOf(Slot slot) =>
        slot.Index.IsEmpty && slot.Values.IsEmpty ? null : Math.Max(slot.Index.Length, slot.Values.Length);
}
