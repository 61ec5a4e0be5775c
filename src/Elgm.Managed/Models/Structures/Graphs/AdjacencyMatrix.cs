using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// A graph as a square matrix, in which neighbours have an entry that is not zero. The diagonal is ignored.
/// </summary>
internal sealed class AdjacencyMatrix
{
    // A comma comes after the marks that it could be a decimal point beside.
    private static readonly char[] Separators = [';', '\t', '|', ',', CsvLine.Blanks];

    private readonly string[] _body;
    private readonly char _separator;
    private readonly string[]? _header;
    private readonly bool _hasRowNames;

    private AdjacencyMatrix(string[] lines, char separator, bool hasHeader, bool hasRowNames)
    {
        _body = hasHeader ? lines[1..] : lines;
        _separator = separator;
        _header = hasHeader ? CsvLine.Split(lines[0], separator)[^_body.Length..] : null;
        _hasRowNames = hasRowNames;
    }

    /// <summary>Null if the lines are not a square, with or without names above it and to its left.</summary>
    public static Graph? FromDense(string source, string[] lines)
    {
        string[] filled = [.. lines.Where(line => !string.IsNullOrWhiteSpace(line) && !line.StartsWith('#'))];
        foreach (char separator in Separators)
        {
            if (Square(filled, separator) is { } matrix)
                return matrix.ToGraph(source);
        }

        return null;
    }

    public static Graph FromSparse(string source, MatrixMarketFile matrix)
    {
        // A name and the parts of the graph's structure.
        const double BytesPerRegion = 200;
        Execution.MemoryBudget.Require(BytesPerRegion * matrix.Size, $"the regions of {source}", "check its size");
        var graph = new GraphBuilder(source, GraphBuilder.Numbers(1, Math.Max(matrix.Size, 0)));
        foreach ((int row, int column, double weight) in matrix.Entries)
        {
            if (Math.Min(row, column) < 1 || Math.Max(row, column) > matrix.Size)
            {
                throw new InputException(
                    $"{source} has the entry ({row}, {column}), but its rows are 1 to {matrix.Size}"
                );
            }

            graph.Add(row - 1, column - 1, weight);
        }

        return graph.Build(Numbering.ByRow);
    }

    private static AdjacencyMatrix? Square(string[] lines, char separator)
    {
        if (lines.All(line => line.EndsWith(separator)))
            lines = [.. lines.Select(line => line.TrimEnd(separator)).Where(line => line != "")];
        if (lines.Length < 2)
            return null;
        string[] first = CsvLine.Split(lines[0], separator);
        int width = CsvLine.Fields(lines[1], separator).Length;

        // R's write.table leaves no cell above the row names.
        bool lacksCorner = first.Length == width - 1;
        bool hasCorner = double.IsNaN(GraphBuilder.WeightOf(first[0])) && !MissingMarks.IsUsual(first[0]);
        bool hasBothNames = width == lines.Length && (lacksCorner || hasCorner);
        bool hasHeader = hasBothNames || width == lines.Length - 1;
        bool hasRowNames = hasBothNames || width == lines.Length + 1;

        int size = lines.Length - (hasHeader ? 1 : 0);
        bool isSquare = size >= 2 && width == size + (hasRowNames ? 1 : 0);
        bool HasWidth(string line) => CsvLine.Fields(line, separator).Length == width;
        bool firstLineFits = first.Length == width || (hasBothNames && lacksCorner);
        if (!isSquare || !firstLineFits || !lines.Skip(2).All(HasWidth))
            return null;
        return new(lines, separator, hasHeader, hasRowNames);
    }

    /// <summary>Whether names are those that R gives to rows and columns that have none.</summary>
    private static bool AreStandIns(string[] names, string prefix) =>
        names.SequenceEqual(GraphBuilder.Numbers(1, names.Length).Select(number => prefix + number));

    private Graph ToGraph(string source)
    {
        string[]? rowNames = _hasRowNames ? [.. _body.Select(line => CsvLine.Split(line, _separator)[0])] : null;
        string[]? names = rowNames ?? _header;
        if (names is not null && AreStandIns(names, "") && _header is not null && AreNamesOfTheirOwn(_header))
            names = _header;
        bool isNameless = names is null || AreStandIns(names, "V") || AreStandIns(names, "X");
        string[] regions = isNameless ? GraphBuilder.Numbers(1, _body.Length) : names!;

        int[] regionOfColumn = PlacesOfColumns(regions);
        var graph = new GraphBuilder(source, regions);
        for (int row = 0; row < regions.Length; row++)
        {
            string[] cells = CsvLine.Split(_body[row], _separator)[^regions.Length..];
            foreach ((string cell, int region) in cells.Zip(regionOfColumn))
            {
                double weight = GraphBuilder.WeightOf(cell);
                if (double.IsNaN(weight) && region != row)
                {
                    throw new InputException(
                        $"the matrix in {source} has '{cell}' for '{regions[row]}' and '{regions[region]}', "
                            + "which is not a number"
                    );
                }

                graph.Add(row, region, weight);
            }
        }

        return graph.Build(isNameless ? Numbering.ByRow : Numbering.Fixed);
    }

    /// <summary>Whether a header names the regions, where the rows are only counted.</summary>
    private static bool AreNamesOfTheirOwn(string[] header) =>
        !AreStandIns(header, "V")
        && !AreStandIns(header, "X")
        && Labels.Match(header, GraphBuilder.Numbers(1, header.Length)).Contains(-1);

    /// <summary>
    /// Columns go by their names if they have the rows', and else by their order, since R respells a header.
    /// </summary>
    private int[] PlacesOfColumns(string[] regions)
    {
        int[] inOrder = [.. Enumerable.Range(0, regions.Length)];
        int[] named = Labels.Match(_header ?? [], regions);
        return named.Order().SequenceEqual(inOrder) ? named : inOrder;
    }
}
