using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Elgm.Data;
using Elgm.Execution;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Elgm.Readers;

/// <summary>
/// Reads the wanted columns of a Parquet file with Arrow's own reader. Lists, maps and structures are not columns.
/// </summary>
internal static class ParquetFile
{
    public static Table Read(DataFile file, string[]? wanted)
    {
        // Spark's timestamps overflow as nanoseconds before 1677 and after 2262.
        using ArrowReaderProperties properties = ArrowReaderProperties.GetDefault();
        properties.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
        properties.PreBuffer = false;
        using var reader = new FileReader(file.Rewind(), arrowProperties: properties, leaveOpen: true);

        SchemaField[] fields = [.. reader.SchemaManifest.SchemaFields.Where(field => field.Children.Count == 0)];
        int[] kept = Header.Choose([.. fields.Select(field => field.Field.Name)], wanted, file.Name);
        long rows = CountRows(reader);
        if (rows == 0)
            throw new InputException($"{file.Name} has no rows");
        MemoryBudget.Require(
            16.0 * rows * kept.Length,
            $"{Wording.Count(rows, "row")} of {file.Name}",
            "use fewer rows or columns"
        );

        var columns = new List<Column>();
        foreach (SchemaField field in kept.Select(place => fields[place]))
        {
            if (ReadColumn(reader, field) is { } column)
                columns.Add(column);
            else if (wanted is not null)
                throw new InputException(
                    $"'{field.Field.Name}' in {file.Name} holds {field.Field.DataType.Name}, and not numbers, "
                        + "text or dates"
                );
        }

        if (columns.Find(column => column.Rows != rows) is { } odd)
            throw new InvalidDataException($"'{odd.Name}' has {Wording.Count(odd.Rows, "row")} of {rows}");
        return new([.. columns], checked((int)rows), file.Name, row => $"row {row + 1} of {file.Name}");
    }

    private static long CountRows(FileReader reader)
    {
        using ParquetFileReader parquet = reader.ParquetReader;
        return parquet.FileMetaData.NumRows;
    }

    /// <summary>
    /// Null if it holds no numbers, text or dates. An ordered category keeps the order of its levels.
    /// </summary>
    private static Column? ReadColumn(FileReader reader, SchemaField field)
    {
        var column = new TypedColumn(field.Field.Name, hasNulls: true);
        var order = new WordList();
        using IArrowArrayStream batches = reader.GetRecordBatchReader(columns: [field.ColumnIndex]);
        while (batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult() is { } next)
        {
            using RecordBatch batch = next;
            IEnumerable<object?>? cells = ArrowCells.Of(batch.Column(0));
            if (cells is null)
                return null;
            if (batch.Column(0) is DictionaryArray { Data.DataType: DictionaryType { Ordered: true } } categories)
            {
                foreach (object? level in ArrowCells.Of(categories.Dictionary)!)
                    order.LookUp(TypedColumn.Spell(level));
            }

            foreach (object? cell in cells)
                column.Add(cell);
        }

        return order.Words.Count == 0 ? column.Build() : InOrder(column.Build(), order);
    }

    private static Column InOrder(Column column, WordList order)
    {
        LevelCodes factor = column.ToFactor();
        int[] places = Labels.Match(factor.Levels, order.Words);
        string[] levels = [.. factor.Levels.Zip(places).OrderBy(level => level.Second).Select(level => level.First)];
        return Column.Factor(column.Name, LevelCodes.Recode(factor.Codes.Span, factor.Levels, levels), levels);
    }
}
