using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// A graph as a table with a row for each pair. A row whose second region is missing or is the first again, or whose
/// weight is zero, only says that its regions exist.
/// </summary>
internal static class PairTable
{
    private static readonly string[] Ends = ["from", "to"];
    private static readonly string[] WeightNames = ["weight", "weights", "w", "value", "Freq"];

    /// <summary>Null if the file has no such header.</summary>
    public static Graph? Read(DataFile file, string[] lines)
    {
        Splitting start = SeparatorSearch.Find([.. lines.Take(HeaderSearch.MostRows)], Ends);
        if (!start.HasNames)
            return null;
        Table table = CsvReader.Read(file, [.. Ends, .. FurtherNames(start.Names)], threads: 1);
        IReadOnlyList<string?> from = table["from"].AsText();
        IReadOnlyList<string?> to = table["to"].AsText();
        string[] regions = Labels.Sort(from.Concat(to).OfType<string>().DistinctBy(CanonicalText.Of));
        var places = regions.Index().ToDictionary(entry => CanonicalText.Of(entry.Item), entry => entry.Index);

        Column? weighting = WeightNames.Where(table.Has).Select(name => table[name]).FirstOrDefault();
        IReadOnlyList<string?>? weights = weighting?.AsText();
        var graph = new GraphBuilder(file.Name, regions);
        for (int row = 0; row < table.Rows; row++)
        {
            string first = from[row] ?? throw new InputException($"'from' is missing in {table.Place(row)}");
            if (to[row] is not { } second || second == first)
                continue;
            double weight = weights is null ? 1 : GraphBuilder.WeightOf(weights[row]);
            if (double.IsNaN(weight))
                throw new InputException($"'{weighting!.Name}' is not a number in {table.Place(row)}");
            graph.Add(places[CanonicalText.Of(first)], places[CanonicalText.Of(second)], weight);
        }

        IEnumerable<string> doubts = weighting is null ? IgnoredZeros(table) : [];
        return graph.Build(Numbering.Fixed, listsBothWays: false, [.. table.Warnings, .. doubts]);
    }

    /// <summary>
    /// The header's other names, but for any that is repeated, or that the sample may have decoded otherwise.
    /// </summary>
    private static IEnumerable<string> FurtherNames(string[] header) =>
        header.Where(name => name != "" && name.All(char.IsAscii) && Header.Matches(header, name).Length == 1);

    /// <summary>A further column that has zeros may be meant to say which rows are pairs.</summary>
    private static IEnumerable<string> IgnoredZeros(Table table) =>
        table
            .Columns.Except(Ends.Select(name => table[name]))
            .Where(column => column.ToFactor().Levels.Any(level => GraphBuilder.WeightOf(level) == 0))
            .Select(column =>
                $"every row of {table.Source} is taken for a pair of neighbours; "
                + $"if a zero under '{column.Name}' means that it is none, call that column 'weight'"
            );
}
