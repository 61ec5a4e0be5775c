using System.IO.Compression;
using System.Text;
using Elgm.Data;
using ExcelDataReader;

namespace Elgm.Readers;

/// <summary>Reads the wanted columns of one sheet of an Excel workbook, from below any title.</summary>
internal static class Workbook
{
    public static Table Read(DataFile file, string[]? wanted, string? name)
    {
        if (file.Start[0] == 'P')
        {
            using var zip = new ZipArchive(file.Bytes, ZipArchiveMode.Read, leaveOpen: true);
            file.RequireUnpacked(zip.Entries.Sum(entry => entry.Length));
        }

        // The reader asks the runtime for Windows-1252, whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(
            file.Rewind(),
            new ExcelReaderConfiguration { LeaveOpen = true }
        );
        var sheets = new List<(string Name, string[][] Top)>();
        do sheets.Add((reader.Name, [.. Rows(reader).Take(HeaderSearch.MostRows).Select(Spell)]));
        while (reader.NextResult());

        int chosen = name is null
            ? Choose(sheets, wanted, file.Name)
            : sheets.FindIndex(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (chosen < 0)
            throw new InputException(
                $"{file.Name} has no sheet '{name}'; {Wording.Suggest(name!, sheets.Select(sheet => sheet.Name))}"
            );
        reader.Reset();
        for (int skipped = 0; skipped < chosen; skipped++)
            reader.NextResult();
        return ReadSheet(reader, sheets[chosen].Top, wanted, $"sheet '{sheets[chosen].Name}' of {file.Name}");
    }

    /// <summary>If no sheet has the columns, the first with anything in it is read, to say which it lacks.</summary>
    private static int Choose(List<(string Name, string[][] Top)> sheets, string[]? wanted, string path)
    {
        int[] filled =
        [
            .. Enumerable.Range(0, sheets.Count).Where(k => sheets[k].Top.Any(row => row.Any(cell => cell != ""))),
        ];
        int[] fitting = [.. filled.Where(k => wanted is null || HeaderSearch.ByNames(sheets[k].Top, wanted) >= 0)];
        return fitting.Length > 1
            ? throw new InputException(
                $"{path} has several sheets that could be meant: {Wording.List(fitting.Select(k => $"'{sheets[k].Name}'"))}; name one, as with --sheet"
            )
            : fitting.Concat(filled).FirstOrDefault();
    }

    private static Table ReadSheet(IExcelDataReader reader, string[][] top, string[]? wanted, string source)
    {
        int header = HeaderSearch.ByNames(top, wanted) is var found and >= 0 ? found : HeaderSearch.ByShape(top);
        int[] kept = Header.Choose(
            top.ElementAtOrDefault(header) ?? throw new InputException($"{source} is empty"),
            wanted,
            source
        );
        (TypedColumn[] columns, List<int> lines, object?[] last) = (
            Array.ConvertAll(kept, field => new TypedColumn(top[header][field])),
            [],
            []
        );
        foreach (
            (int index, object?[] row) in Rows(reader)
                .Index()
                .Skip(header + 1)
                .Where(row => row.Item.Any(cell => cell is string text ? text.Trim() != "" : cell is not null))
        )
        {
            for (int k = 0; k < kept.Length; k++)
                columns[k].Add(row[kept[k]]);
            lines.Add(index + 1);
            last = row;
        }

        if (lines.Count == 0)
            throw new InputException($"{source} has a header but no rows");
        Column[] built = [.. columns.Select(column => column.Build())];
        return TotalsRow.Remove(new(built, lines.Count, source, row => $"row {lines[row]} of {source}"), Spell(last));
    }

    /// <summary>A cell with an error has no value, and so is missing.</summary>
    private static IEnumerable<object?[]> Rows(IExcelDataReader reader)
    {
        while (reader.Read())
            yield return [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
    }

    private static string[] Spell(object?[] row) => Array.ConvertAll(row, TypedColumn.Spell);
}
