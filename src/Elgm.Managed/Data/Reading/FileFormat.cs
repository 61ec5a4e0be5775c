using System.Text;

namespace Elgm.Data;

/// <summary>A kind of file, as its first bytes show it.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Remedy">What to do with one where text is needed.</param>
internal sealed record FileFormat(string Name, string Remedy)
{
    private const int SampleBytes = 256;
    private const string UseReaders = "read it with Tables.Read, of Elgm.Readers, or save it as CSV";
    private const string Export = "save the table as CSV or Parquet";
    private const string Unpack = "unpack it first, or pack it with gzip";
    private const string UseExtract = "elgm extract and elgm graph make tables from maps and rasters";

    public static readonly FileFormat Text = new("delimited text", "");
    public static readonly FileFormat Parquet = new("a Parquet file", UseReaders);
    public static readonly FileFormat Zip = new("an Excel workbook or another zip archive", UseReaders);
    public static readonly FileFormat BinaryWorkbook = new("an Excel workbook", UseReaders);
    public static readonly FileFormat Stata = new("a Stata file", UseReaders);
    public static readonly FileFormat Spss = new("an SPSS file", UseReaders);
    public static readonly FileFormat SpssPortable = new("an SPSS portable file", UseReaders);
    public static readonly FileFormat Sas = new("a SAS file", UseReaders);
    public static readonly FileFormat SasTransport = new("a SAS transport file", UseReaders);
    public static readonly FileFormat Shapefile = new("a shapefile", UseExtract);
    public static readonly FileFormat Sqlite = new("an SQLite database or a GeoPackage", Export);
    public static readonly FileFormat Json = new("JSON", Export);
    public static readonly FileFormat Tiff = new("a TIFF image", UseExtract);

    /// <summary>Whether it is one of the formats that polygons are read from.</summary>
    public bool HoldsShapes => this == Shapefile || this == Sqlite || this == Json;

    /// <summary>The format of a file, after any gzip is unpacked. Whatever is not known is taken for text.</summary>
    public static FileFormat Of(DataFile file)
    {
        byte[] sample = new byte[SampleBytes];
        int length = file.Rewind().ReadAtLeast(sample, SampleBytes, throwOnEndOfStream: false);
        string start = Encoding.Latin1.GetString(sample, 0, length);
        return OfTable(start) ?? OfOtherBinary(start) ?? OfOtherText(start) ?? Text;
    }

    public InputException Refusal(string file) => new($"{file} is {Name}, and not delimited text; {Remedy}");

    private static FileFormat? OfTable(ReadOnlySpan<char> start) =>
        start switch
        {
            ['P', 'A', 'R', '1', < ' ', ..] => Parquet,
            ['P', 'K', '\x03', '\x04', ..] => Zip,
            ['\xD0', '\xCF', '\x11', '\xE0', ..] => BinaryWorkbook,
            ['$', 'F', 'L', '2' or '3', ..] => Spss,

            // Before Stata 13: the format's number, the order of bytes, and a one.
            [>= (char)104 and <= (char)115, '\x01' or '\x02', '\x01', ..] => Stata,
            _ when start.StartsWith("<stata_dta>") => Stata,
            _ when start.Contains("SPSS PORT FILE", StringComparison.Ordinal) => SpssPortable,
            _ when start.TrimStart('\0').StartsWith("\xC2\xEA\x81\x60") => Sas,
            _ when start.StartsWith("HEADER RECORD*******LIB") => SasTransport,
            _ => null,
        };

    private static FileFormat? OfOtherBinary(ReadOnlySpan<char> start) =>
        start switch
        {
            ['X' or 'B', '\n', '\0' or '\x02' or '\x03', ..] => new("an R data file (.rds)", Export),
            ['R', 'D', 'X' or 'A' or 'B', '2' or '3', '\n', ..] => new("an R workspace (.RData)", Export),
            ['\x80', >= '\x02' and <= '\x05', ..] => new("a Python pickle", Export),
            ['\x93', 'N', 'U', 'M', 'P', 'Y', ..] => new("a NumPy array", Export),
            ['\x89', 'H', 'D', 'F', ..] => new("an HDF5 or NetCDF file", Export),
            ['C', 'D', 'F', '\x01' or '\x02' or '\x05', ..] => new("a NetCDF file", Export),
            ['F', 'E', 'A', '1', '\0', ..] => new("a Feather file", Export),
            ['O', 'b', 'j', '\x01', ..] => new("an Avro file", Export),
            ['O', 'R', 'C', < '\t', ..] => new("an ORC file", Export),
            ['\x03', _, <= '\x0C', <= '\x1F', ..] => new("a dBase table (.dbf)", Export),
            ['B', 'Z', 'h', _, '1', 'A', 'Y', ..] => new("packed with bzip2", Unpack),
            ['\xFD', '7', 'z', 'X', 'Z', ..] => new("packed with xz", Unpack),
            ['\x28', '\xB5', '\x2F', '\xFD', ..] => new("packed with zstd", Unpack),
            ['7', 'z', '\xBC', '\xAF', ..] => new("a 7-Zip archive", Unpack),
            ['R', 'a', 'r', '!', '\x1A', ..] => new("a RAR archive", Unpack),
            ['\0', '\0', '\x27', '\x0A', ..] => Shapefile,
            ['I', 'I', '*' or '+', '\0', ..] or ['M', 'M', '\0', '*' or '+', ..] => Tiff,
            ['f', 'g', 'b', _, 'f', 'g', 'b', ..] => new("a FlatGeobuf file", Export),
            ['G', 'R', 'I', 'B', _, _, _, '\x01' or '\x02', ..] => new("a GRIB file", Export),
            ['\x0E', '\x03', '\x13', '\x01', ..] => new("an HDF4 file", Export),
            ['\x89', 'P', 'N', 'G', ..] => new("a PNG image", Export),
            ['\xFF', '\xD8', '\xFF', ..] => new("a JPEG image", Export),
            _ when start.StartsWith("\0\0\0\fjP  ") => new("a JPEG 2000 image", Export),
            _ when start.StartsWith("EHFA_HEADER_TAG") => new("an Erdas Imagine raster", Export),
            _ when start.StartsWith("ARROW1\0") => new("an Arrow or Feather file", Export),
            _ when start.StartsWith("SQLite format 3\0") => Sqlite,
            _ when start.StartsWith("MATLAB 5.0") || start.StartsWith("MATLAB 7.3") => new("a MATLAB file", Export),
            _ when start.StartsWith("\0\x01\0\0Standard ") => new("an Access database", Export),
            _ when start.StartsWith("%PDF-") => new("a PDF document", Export),
            _ when start.StartsWith("ELGMFIT\n") => new("a saved fit", "elgm summary prints it"),
            _ => null,
        };

    private static FileFormat? OfOtherText(string start)
    {
        const string ByteOrderMark = "\xEF\xBB\xBF";
        string text = string.Concat(start.Where(letter => letter > ' ' && !ByteOrderMark.Contains(letter)));
        bool StartsWith(params string[] marks) =>
            marks.Any(mark => text.StartsWith(mark, StringComparison.OrdinalIgnoreCase));

        if (StartsWith("{\"", "[{", "[["))
            return Json;
        if (StartsWith("<!DOCTYPEhtml", "<html", "<table>"))
            return new("a web page (HTML)", Export);
        if (StartsWith("<?xml", "<kml", "<VRTDataset"))
            return new(text.Contains("<kml", StringComparison.Ordinal) ? "KML" : "XML", Export);
        if (StartsWith("ncols") && text.Contains("cellsize", StringComparison.OrdinalIgnoreCase))
            return new("an Esri ASCII grid", Export);
        if (StartsWith("versionhttps://git-lfs"))
            return new("a Git LFS pointer", "fetch the file itself with git lfs pull");
        return null;
    }
}
