using System.Text;
using Elgm.Data;
using ExcelDataReader;

namespace Elgm.Readers;

/// <summary>Reads the wanted columns of one sheet of an Excel workbook, from below any title.</summary>
internal static class Workbook
{
    public static Table Read(DataFile file, string[]? wanted, string? name)
    {
        // The reader asks the runtime for Windows-1252, whatever the file.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        Stream bytes = FileFormat.Of(file) == FileFormat.Zip ? WorkbookArchive.Open(file) : file.Rewind();
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(bytes, new() { LeaveOpen = true });

        List<Sheet> sheets = Preview(reader);
        Sheet sheet = name is null ? Choose(sheets, wanted, file.Name) : Named(sheets, name, file.Name);
        reader.Reset();
        for (int skipped = 0; skipped < sheet.Place; skipped++)
            reader.NextResult();
        return ReadSheet(reader, sheet, wanted, $"sheet '{sheet.Name}' of {file.Name}");
    }

    private static List<Sheet> Preview(IExcelDataReader reader)
    {
        var sheets = new List<Sheet>();
        do
        {
            string[][] top = [.. Rows(reader).Take(HeaderSearch.MostRows).Select(Spell)];
            sheets.Add(new(sheets.Count, reader.Name, top));
        } while (reader.NextResult());
        return sheets;
    }

    private static Sheet Named(List<Sheet> sheets, string name, string path) =>
        sheets.Find(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"{path} has no sheet '{name}'; {Wording.Suggest(name, sheets.Select(sheet => sheet.Name))}"
        );

    /// <summary>If no sheet has the columns, the first with anything in it is read, to say which it lacks.</summary>
    private static Sheet Choose(List<Sheet> sheets, string[]? wanted, string path)
    {
        List<Sheet> filled = sheets.FindAll(sheet => sheet.Top.Any(row => row.Any(cell => cell != "")));
        List<Sheet> fitting = filled.FindAll(sheet => wanted is null || HeaderSearch.ByNames(sheet.Top, wanted) >= 0);
        if (fitting.Count <= 1)
            return fitting.FirstOrDefault() ?? filled.FirstOrDefault() ?? sheets[0];
        string names = Wording.List(fitting.Select(sheet => $"'{sheet.Name}'"));
        throw new InputException($"{path} has several sheets that could be meant: {names}; name one, as with --sheet");
    }

    private static Table ReadSheet(IExcelDataReader reader, Sheet sheet, string[]? wanted, string source)
    {
        if (sheet.Top.Length == 0)
            throw new InputException($"{source} is empty");
        int header = HeaderSearch.Find(sheet.Top, wanted);
        string[] names = sheet.Top[header];
        int[] kept = Header.Choose(names, wanted, source);
        TypedColumn[] columns = Array.ConvertAll(kept, field => new TypedColumn(names[field]));

        List<int> lines = [];
        object?[] last = [];
        foreach ((int index, object?[] row) in Rows(reader).Index().Skip(header + 1))
        {
            if (row.All(IsBlank))
                continue;
            for (int column = 0; column < kept.Length; column++)
                columns[column].Add(row[kept[column]]);
            lines.Add(index + 1);
            last = row;
        }

        if (lines.Count == 0)
            throw new InputException($"{source} has a header but no rows");
        Column[] built = Array.ConvertAll(columns, column => column.Build());
        var table = new Table(built, lines.Count, source, row => $"row {lines[row]} of {source}");
        return TotalsRow.Remove(table, Spell(last));
    }

    /// <summary>A cell with an error has no value, and so is missing.</summary>
    private static IEnumerable<object?[]> Rows(IExcelDataReader reader)
    {
        while (reader.Read())
            yield return [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
    }

    private static bool IsBlank(object? cell) => cell is null || (cell is string text && text.Trim() == "");

    private static string[] Spell(object?[] row) => Array.ConvertAll(row, TypedColumn.Spell);

    /// <summary>A sheet's place in the workbook, its name, and its first rows as text.</summary>
    private sealed record Sheet(int Place, string Name, string[][] Top);
}
