using System.Globalization;

namespace Elgm.Data;

/// <summary>Builds a column from values of any type, which mean what they would if they were written to a CSV file.</summary>
internal sealed class TypedColumn(string name)
{
    private const int Batch = 1 << 14;

    // Every whole number up to this is a double.
    private const long Exact = 1L << 53;

    private readonly ColumnBuilder _builder = new(name, 0);
    private readonly CellBuffer _cells = new('.');

    public static Column Of(string name, IEnumerable<object?> values)
    {
        var column = new TypedColumn(name);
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
            DateTime moment => moment.ToString(
                moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF",
                CultureInfo.InvariantCulture
            ),
            DateTimeOffset moment => Spell(moment.UtcDateTime),
            byte[] bytes => Convert.ToHexString(bytes),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    public void Add(object? value)
    {
        if (_cells.Count % Batch == 0)
            Flush();
        if (value is double or int or short or byte or (long and > -Exact and < Exact))
            _cells.Add(Convert.ToDouble(value, CultureInfo.InvariantCulture));
        else
            _cells.Add(Spell(value));
    }

    public Column Build()
    {
        Flush();
        return _builder.Build();
    }

    private void Flush()
    {
        _builder.Append(_cells);
        _cells.Restart(_builder.KeepsPadding);
    }
}
