using System.IO.Compression;
using System.Text;
using Elgm.Readers;
using Microsoft.Data.Analysis;
using Microsoft.Data.Sqlite;
using Parquet;
using Parquet.Schema;

namespace Elgm.Tests;

/// <summary>Every source gives the table of this CSV file.</summary>
public sealed class SourceTests : IDisposable
{
    private const string Clean =
        "y,x,town,code,day\n1,0.5,Köln,01,2024-01-01\n4,-2,Aix,1,2024-02-01\n2,NA,Aix,01,2024-03-01\n0,1.25,Köln,1,2024-05-01\n";

    private static readonly Visit[] Visits =
    [
        new(1, 0.5, "Köln", "01", new(2024, 1, 1)),
        new(4, -2, "Aix", "1", new(2024, 2, 1)),
        new(2, null, "Aix", "01", new(2024, 3, 1)),
        new(0, 1.25, "Köln", "1", new(2024, 5, 1)),
    ];

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory, InlineData("table.xlsx"), InlineData("table.xls")]
    public void A_workbook(string name)
    {
        IsClean(Tables.Read(Files.Reference(name), ["y", "x", "town", "code", "day"]));
        IsClean(Tables.Read(Files.Reference(name), sheet: "data"));
        Refused(() => Tables.Read(Files.Reference(name)), "'Notes', 'Data'", "--sheet");
        Refused(
            () => Model.FromFormula("y ~ log(x)", Tables.Read(Files.Reference(name), ["y", "x"])),
            "row 5 of sheet 'Data'"
        );
        File.WriteAllBytes(_files.PathOf(name), File.ReadAllBytes(Files.Reference(name))[..1500]);
        Refused(() => Tables.Read(_files.PathOf(name)), "as an Excel workbook");
    }

    [Fact]
    public async Task A_Parquet_file_of_two_row_groups()
    {
        DataField[] fields =
        [
            new DataField<long>("y"),
            new DataField<double?>("x"),
            new DataField<string>("town"),
            new DataField<string>("code"),
            new DataField<DateTime>("day"),
        ];
        await using (FileStream file = File.Create(_files.PathOf("table")))
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file))
        {
            foreach (Visit[] part in Visits.Chunk(3))
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync<long>(fields[0], part.Select(visit => (long)visit.Y).ToArray());
                await group.WriteAsync<double>(fields[1], part.Select(visit => visit.X).ToArray());
                await group.WriteAsync(fields[2], part.Select(visit => visit.Town).ToArray());
                await group.WriteAsync(fields[3], part.Select(visit => visit.Code).ToArray());
                await group.WriteAsync<DateTime>(fields[4], part.Select(visit => visit.Day).ToArray());
            }
        }

        IsClean(Tables.Read(_files.PathOf("table")));
        Refused(() => Tables.Read(_files.PathOf("table"), ["twon"]), "did you mean 'town'");
    }

    [Fact]
    public void A_SQLite_query()
    {
        using var database = new SqliteConnection($"Data Source={_files.PathOf("visits.db")};Pooling=false");
        database.Open();
        using SqliteCommand command = database.CreateCommand();
        command.CommandText = """
            create table visits (y integer, x real, town text, code text, day text, id integer);
            insert into visits values (1, 0.5, 'Köln', '01', '2024-01-01', 1234567890123456789), (4, -2, 'Aix', '1', '2024-02-01', 1234567890123456788),
                (2, null, 'Aix', '01', '2024-03-01', 1), (0, 1.25, 'Köln', '1', '2024-05-01', 1);
            select * from visits;
            """;
        using SqliteDataReader reader = command.ExecuteReader();
        var table = Table.FromReader(reader);
        IsClean(table);
        Assert.Equal(["1234567890123456789", "1234567890123456788", "1", "1"], table["id"].AsText());
    }

    [Fact]
    public void Records_and_a_data_frame()
    {
        IsClean(Table.FromRecords(Visits));
        IsClean(
            Tables.FromDataFrame(
                new DataFrame(
                    new Int32DataFrameColumn("y", Visits.Select(visit => visit.Y)),
                    new DoubleDataFrameColumn("x", Visits.Select(visit => visit.X)),
                    new StringDataFrameColumn("town", Visits.Select(visit => visit.Town)),
                    new StringDataFrameColumn("code", Visits.Select(visit => visit.Code)),
                    new DateTimeDataFrameColumn("day", Visits.Select(visit => visit.Day))
                )
            )
        );
        Assert.Equal(
            ["Monday", "Friday"],
            Table.FromRecords([new { Day = DayOfWeek.Friday }, new { Day = DayOfWeek.Monday }])["Day"].ToFactor().Levels
        );
    }

    [Fact]
    public void Gzip_whole_or_in_members_but_not_cut_short()
    {
        Table Read(byte[] bytes)
        {
            File.WriteAllBytes(_files.PathOf("packed"), bytes);
            return Table.Read(_files.PathOf("packed"));
        }

        IsClean(Read(Pack(Clean)));
        IsClean(Read([.. Pack(Clean[..40]), .. Pack(Clean[40..])]));
        byte[] longer = Pack(
            Clean + string.Concat(Enumerable.Range(0, 5000).Select(row => $"{row},1,Aix,1,2024-01-01\n"))
        );
        Assert.All(Enumerable.Range(1, 40), cut => Refused(() => Read(longer[..^(cut * cut)]), "cut short"));
    }

    [Fact]
    public void Standard_input()
    {
        (int status, string output, _) = CommandTests.Spawn([], Clean, "fit", "-", "y ~ x", "--family", "poisson");
        Assert.Equal(
            (0, CommandTests.Run("fit", _files.Write(Clean), "y ~ x", "--family", "poisson").Output.Split("BLAS")[0]),
            (status, output.Split("BLAS")[0])
        );
    }

    private static byte[] Pack(string text)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Optimal))
            stream.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }

    private void IsClean(Table table)
    {
        var clean = Table.Read(_files.Write(Clean));
        Assert.All(clean.ColumnNames, name => Assert.Equal(clean[name].AsText(), table[name].AsText()));
        Assert.Equal(clean["x"].AsNumbers().ToArray(), table["x"].AsNumbers().ToArray());
    }

    private sealed record Visit(int Y, double? X, string Town, string Code, DateTime Day);
}
