using System.IO.Compression;
using System.Text.RegularExpressions;
using Elgm.Data;

namespace Elgm.Readers;

/// <summary>Checks the zip archive of an .xlsx or .xlsb workbook before it is read.</summary>
internal static partial class WorkbookArchive
{
    private const string Settings = "xl/workbook.xml";

    /// <summary>The workbook's bytes, ready for the reader.</summary>
    public static Stream Open(DataFile file)
    {
        string settings;
        using (var zip = new ZipArchive(file.Rewind(), ZipArchiveMode.Read, leaveOpen: true))
        {
            file.RequireUnpacked(zip.Entries.Sum(entry => entry.Length));
            RequireWorkbook(zip, file.Name);
            using var reader = new StreamReader(zip.GetEntry(Settings)?.Open() ?? Stream.Null);
            settings = reader.ReadToEnd();
        }

        // The reader knows that dates count from 1904 only if that is spelled 1, and would put them four years early.
        return From1904().IsMatch(settings)
            ? CopyWith(file, From1904().Replace(settings, "date1904=\"1\""))
            : file.Rewind();
    }

    private static void RequireWorkbook(ZipArchive zip, string name)
    {
        bool Has(string start) =>
            zip.Entries.Any(entry => entry.FullName.StartsWith(start, StringComparison.OrdinalIgnoreCase));

        if (Has("xl") || (Has("[Content_Types]") && !Has("word/")))
            return;
        if (Has("mimetype") && Has("content.xml"))
        {
            throw new InputException(
                $"{name} is an OpenDocument file (.ods), which is not read; save it as .xlsx or CSV"
            );
        }

        if (Has("Index/Document.iwa"))
            throw new InputException($"{name} is a Numbers file, which is not read; export it as .xlsx or CSV");
        if (Has("word/"))
            throw new InputException($"{name} is a Word document, which is not read; save the table as CSV");
        string contents = Wording.List(zip.Entries.Select(entry => entry.FullName));
        throw new InputException($"{name} is a zip archive of {contents}; unpack it first");
    }

    private static MemoryStream CopyWith(DataFile file, string settings)
    {
        var copy = new MemoryStream();
        file.Rewind().CopyTo(copy);
        using (var zip = new ZipArchive(copy, ZipArchiveMode.Update, leaveOpen: true))
        {
            zip.GetEntry(Settings)!.Delete();
            using var writer = new StreamWriter(zip.CreateEntry(Settings).Open());
            writer.Write(settings);
        }

        copy.Position = 0;
        return copy;
    }

    [GeneratedRegex("""date1904\s*=\s*["']true["']""")]
    private static partial Regex From1904();
}
