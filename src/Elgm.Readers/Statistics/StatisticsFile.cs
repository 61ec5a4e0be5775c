using Elgm.Data;

namespace Elgm.Readers;

/// <summary>Gathers the wanted columns of a Stata, SPSS or SAS file while it is parsed.</summary>
internal sealed class StatisticsFile(StatisticsPackage package, string[]? wanted)
{
    private readonly List<string> _names = [];
    private readonly Dictionary<int, Variable> _kept = [];
    private readonly Dictionary<(string Set, double Value), string> _labels = [];

    /// <summary>The variable that the file says weights its rows, if any.</summary>
    public string? Weight { get; set; }

    public static Table Read(DataFile file, StatisticsPackage package, string[]? wanted)
    {
        if (!ReadStat.IsInstalled)
        {
            throw new InputException(
                $"{file.Name} is {package.Format.Name}, which needs the ReadStat library; "
                    + "install it (apt-get install libreadstat1, or brew install readstat), or save the table as CSV"
            );
        }

        var contents = new StatisticsFile(package, wanted);
        new ReadStatParser(new BufferedStream(file.Rewind()), contents).Parse(package);
        return contents.Build(file.Name);
    }

    /// <summary>Gives whether its values are wanted. The first's always are, to count the rows.</summary>
    public bool AddVariable(int index, string name, string format, string labelSet)
    {
        _names.Add(name);
        bool isKept = wanted is null || _kept.Count == 0 || Header.Has(wanted, name);
        if (isKept)
            _kept[index] = new(_names.Count - 1, new TypedColumn(name), package.DatesOf(format), labelSet);
        return isKept;
    }

    public void AddValue(int index, object? value)
    {
        Variable variable = _kept[index];
        variable.Cells.Add(
            (value, variable.ToDate) switch
            {
                (double number, { } toDate) => toDate(number),
                (float number, { } toDate) => toDate(number),
                _ => value,
            }
        );
    }

    public void AddLabel(string labelSet, double value, string label) => _labels[(labelSet, value)] = label.Trim();

    private Table Build(string source)
    {
        int[] chosen = Header.Choose(_names, wanted, source);
        Dictionary<int, Column> columns = _kept.Values.ToDictionary(variable => variable.Place, Build);
        int rows = columns.Values.FirstOrDefault()?.Rows ?? 0;
        if (rows == 0)
            throw new InputException($"{source} has no rows");

        var table = new Table([.. chosen.Select(place => columns[place])], rows, source, row =>
            $"row {row + 1} of {source}"
        );
        if (Weight is not null && wanted is not null && !Header.Has(wanted, Weight))
            table.Warnings =
            [
                $"{source} is weighted by '{Weight}', and the fit is not; add weights({Weight}) if it should be",
            ];
        return table;
    }

    /// <summary>
    /// Numbers that all have a label are a factor, in the order of the numbers. They keep those too, for where only a
    /// number will do, as in Surv(time, died).
    /// </summary>
    private Column Build(Variable variable)
    {
        Column column = variable.Cells.Build();
        if (variable.LabelSet == "" || column.Values.IsEmpty || column.Words.Count > 0)
            return column;
        LevelCodes numbers = column.ToFactor();
        string[] labels =
        [
            .. numbers.Levels.Select(number =>
                _labels.GetValueOrDefault((variable.LabelSet, Labels.NumberOf(number)), "")
            ),
        ];
        if (labels.Contains(""))
            return column;

        Dictionary<string, int> uses = labels.CountBy(label => label).ToDictionary();
        string[] levels =
        [
            .. labels.Zip(numbers.Levels, (label, number) => uses[label] == 1 ? label : $"{label} ({number})"),
        ];
        return new(column.Name, column.Values, numbers.Codes, levels, keepsOrder: true) { IsSpelled = true };
    }

    /// <summary>
    /// A variable's place among all of the file's, its cells, what makes them dates, and the name of its labels.
    /// </summary>
    private sealed record Variable(int Place, TypedColumn Cells, Func<double, DateTime>? ToDate, string LabelSet);
}
