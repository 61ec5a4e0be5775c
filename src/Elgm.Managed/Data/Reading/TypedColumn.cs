using System.Globalization;

namespace Elgm.Data;

/// <summary>
/// Builds a column from values of any type, which mean what they would if they were written to a CSV file.
/// </summary>
/// <param name="name">The column's name.</param>
/// <param name="hasNulls">
/// Whether the source has a missing value of its own, so that the text NA is a word among words.
/// </param>
internal sealed class TypedColumn(string name, bool hasNulls = false)
{
    private const int Batch = 1 << 14;

    // Every whole number up to this is a double.
    private const long Exact = 1L << 53;

    private readonly ColumnBuilder _builder = new(name, 0);
    private readonly CellBuffer _cells = new('.');
    private bool _hasText;

    public static Column Of(string name, IEnumerable<object?> values, bool hasNulls = false)
    {
        var column = new TypedColumn(name, hasNulls);
        foreach (object? value in values)
            column.Add(value);
        return column.Build();
    }

    /// <summary>A value as text.</summary>
    public static string Spell(object? value) =>
        value switch
        {
            null or DBNull => "",
            bool truth => truth ? "TRUE" : "FALSE",
            DateOnly date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime moment when moment.TimeOfDay == TimeSpan.Zero => Spell(DateOnly.FromDateTime(moment)),
            DateTime moment => moment.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateTimeOffset moment => Spell(moment.UtcDateTime),
            byte[] bytes => Convert.ToHexString(bytes),

            // A decimal's trailing zeros come from its column's scale, and are no part of a label.
            decimal number => number.ToString("0.############################", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    public void Add(object? value)
    {
        if (_cells.Count == Batch)
            Flush();
        _hasText |= value is string;
        if (value is double or int or short or byte or (long and > -Exact and < Exact))
            _cells.Add(Convert.ToDouble(value, CultureInfo.InvariantCulture));
        else
            _cells.Add(Spell(value), isText: hasNulls);
    }

    public Column Build()
    {
        Flush();
        return _builder.Build(isSpelled: _hasText);
    }

    private void Flush()
    {
        _builder.Append(_cells);
        _cells.Restart();
    }
}
