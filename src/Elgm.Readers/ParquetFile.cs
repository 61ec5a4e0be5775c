using Elgm.Data;
using Elgm.Execution;
using Parquet;
using Parquet.Schema;

namespace Elgm.Readers;

/// <summary>Reads the wanted columns of a Parquet file. Lists, maps and structures are not columns.</summary>
internal static class ParquetFile
{
    private static readonly Dictionary<
        Type,
        Func<ParquetRowGroupReader, DataField, Task<IEnumerable<object?>>>
    > Readers = new()
    {
        [typeof(double)] = Values<double>,
        [typeof(float)] = Values<float>,
        [typeof(decimal)] = Values<decimal>,
        [typeof(long)] = Values<long>,
        [typeof(int)] = Values<int>,
        [typeof(short)] = Values<short>,
        [typeof(sbyte)] = Values<sbyte>,
        [typeof(ulong)] = Values<ulong>,
        [typeof(uint)] = Values<uint>,
        [typeof(ushort)] = Values<ushort>,
        [typeof(byte)] = Values<byte>,
        [typeof(bool)] = Values<bool>,
        [typeof(DateTime)] = Values<DateTime>,
        [typeof(DateOnly)] = Values<DateOnly>,
        [typeof(Guid)] = Values<Guid>,
        [typeof(string)] = Texts,
        [typeof(ReadOnlyMemory<char>)] = Texts,
    };

    public static async Task<Table> Read(DataFile file, string[]? wanted)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(
            file.Bytes,
            new ParquetOptions { TreatByteArrayAsString = true }
        );
        DataField[] all =
        [
            .. reader
                .Schema.Fields.OfType<DataField>()
                .Where(field => !field.IsArray && (wanted is not null || Readers.ContainsKey(field.ClrType))),
        ];
        DataField[] fields =
        [
            .. Header.Choose([.. all.Select(field => field.Name)], wanted, file.Name).Select(place => all[place]),
        ];
        long rows = reader.RowGroups.Sum(group => group.RowCount);
        if (rows == 0)
            throw new InputException($"{file.Name} has no rows");
        MemoryBudget.Require(
            16.0 * rows * fields.Length,
            $"{Wording.Count(rows, "row")} of {file.Name}",
            "use fewer rows or columns"
        );

        var columns = new List<Column>();
        foreach (DataField field in fields)
        {
            var column = new TypedColumn(field.Name);
            for (int g = 0; g < reader.RowGroupCount; g++)
            {
                using ParquetRowGroupReader group = reader.OpenRowGroupReader(g);
                foreach (
                    object? value in await (
                        Readers.GetValueOrDefault(field.ClrType)
                        ?? throw new InputException(
                            $"'{field.Name}' in {file.Name} holds {field.ClrType.Name}, and not numbers, text or dates"
                        )
                    )(group, field)
                )
                    column.Add(value);
            }

            columns.Add(column.Build());
        }

        return new([.. columns], checked((int)rows), file.Name, row => $"row {row + 1} of {file.Name}");
    }

    private static async Task<IEnumerable<object?>> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var plain = new T[group.RowCount];
            await group.ReadAsync(field, plain.AsMemory());
            return plain.Select(value => (object?)value);
        }

        var values = new T?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return values.Select(value => (object?)value);
    }

    private static async Task<IEnumerable<object?>> Texts(ParquetRowGroupReader group, DataField field)
    {
        string?[] values = new string?[group.RowCount];
        await group.ReadAsync(field, values.AsMemory());
        return values;
    }
}
