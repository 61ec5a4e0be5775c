using Elgm.Data;
using Elgm.Execution;
using Microsoft.Data.Analysis;

namespace Elgm.Readers;

/// <summary>Tables from sources that the core library does not read. Each value means what it would in a CSV file.</summary>
public static class Tables
{
    /// <summary>Reads a Parquet file, an Excel workbook (.xlsx, .xlsb or .xls) or anything that <see cref="Table.Read"/> does, whatever its name.</summary>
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
    ) => DataFile.Read(path, file =>
        {
            string[]? wanted = columns?.ToArray();
            if (file.Start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
                return Guarded(file, "an Excel workbook", () => Workbook.Read(file, wanted, sheet));
            return sheet is not null
                    ? throw new InputException($"{file.Name} is not a workbook, so it has no sheet '{sheet}'")
                : file.Start.StartsWith("PAR1"u8)
                    ? Guarded(file, "a Parquet file", () =>
                        Task.Run(() => ParquetFile.Read(file, wanted)).GetAwaiter().GetResult()
                    )
                : CsvReader.Read(file, wanted, Workers.Resolve(threads));
        });

    /// <summary>A copy of a data frame.</summary>
    /// <exception cref="InputException">It has no column.</exception>
    public static Table FromDataFrame(DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);
        return Table.FromColumns(frame.Columns.Select(column => TypedColumn.Of(column.Name, column.Cast<object?>())));
    }

    /// <summary>The readers have many kinds of exception for a damaged file.</summary>
    private static Table Guarded(DataFile file, string kind, Func<Table> read)
    {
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
