using Elgm.Data;
using Elgm.Execution;
using Microsoft.Data.Analysis;

namespace Elgm.Readers;

/// <summary>
/// Tables from sources that the core library does not read. Each value means what it would in a CSV file.
/// </summary>
public static class Tables
{
    /// <summary>
    /// Reads a Parquet file, an Excel workbook (.xlsx, .xlsb or .xls), a Stata, SPSS or SAS file, or anything that
    /// <see cref="Table.Read"/> does, whatever its name. Stata, SPSS and SAS files need the ReadStat library.
    /// </summary>
    /// <param name="path">The file, or <c>-</c> for standard input.</param>
    /// <param name="columns">The columns to keep; all of them if null.</param>
    /// <param name="sheet">A workbook's sheet; if null, the only one that has the columns.</param>
    /// <param name="threads">The most threads to use; every core if null.</param>
    /// <exception cref="InputException">The file cannot be read, is malformed, or lacks one of the columns.</exception>
    public static Table Read(
        string path,
        IEnumerable<string>? columns = null,
        string? sheet = null,
        int? threads = null
    ) => DataFile.Read(path, file => Read(file, columns?.ToArray(), sheet, threads));

    /// <summary>A copy of a data frame.</summary>
    /// <exception cref="InputException">It has no column.</exception>
    public static Table FromDataFrame(DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return Table.FromColumns(frame.Columns.Select(column => TypedColumn.Of(column.Name, column.Cast<object?>())));
    }

    private static Table Read(DataFile file, string[]? wanted, string? sheet, int? threads)
    {
        var format = FileFormat.Of(file);
        if (format == FileFormat.Zip || format == FileFormat.BinaryWorkbook)
            return Guarded(file, "an Excel workbook", () => Workbook.Read(file, wanted, sheet));
        if (sheet is not null)
            throw new InputException($"{file.Name} is not a workbook, so it has no sheet '{sheet}'");
        if (format == FileFormat.Parquet)
            return Guarded(file, format.Name, () => ParquetFile.Read(file, wanted));
        if (StatisticsPackage.Writing(format) is { } package)
            return Guarded(file, format.Name, () => StatisticsFile.Read(file, package, wanted));

        // The reader of text refuses any other format by its name.
        return CsvReader.Read(file, wanted, Workers.Resolve(threads));
    }

    /// <summary>The readers have many kinds of exception for a damaged file.</summary>
    private static Table Guarded(DataFile file, string kind, Func<Table> read)
    {
        if (file.IsPacked)
            throw new InputException($"{file.Name} is {kind} that is packed with gzip; unpack it first");
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"cannot read {file.Name} as {kind}: {failure.Message}", failure);
        }
    }
}
