using System.IO.Compression;
using System.Text;
using Elgm.Readers;
using Microsoft.Data.Analysis;
using Microsoft.Data.Sqlite;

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

    private static readonly string[] Plots = ["1.10", "2.10", "007", "1.10"];
    private static readonly string[] Doses = ["low", "mid", "high"];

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
    public void A_workbook_that_counts_dates_from_1904() =>
        Assert.Equal("2024-01-01", Tables.Read(Files.Reference("from_1904.xlsx"))["day"].AsText()[0]);

    [Theory, InlineData("data.csv", "zip archive of data.csv"), InlineData("mimetype content.xml", "OpenDocument")]
    public void Another_zip_archive_is_named(string entries, string name)
    {
        using (ZipArchive zip = ZipFile.Open(_files.PathOf("table"), ZipArchiveMode.Create))
            Array.ForEach(entries.Split(' '), entry => zip.CreateEntry(entry));
        Refused(() => Tables.Read(_files.PathOf("table")), name);
    }

    [Fact]
    public void A_Parquet_file_of_two_row_groups_and_many_encodings()
    {
        string path = Files.Reference("table.parquet");
        Table table = Tables.Read(path);
        IsClean(table);
        Assert.Equal(Plots, table["plot"].AsText());
        Assert.Equal(Doses, table["dose"].ToFactor().Levels);
        Assert.Equal(["TRUE", "FALSE", null, "TRUE"], table["cured"].AsText());
        Assert.Equal(["1.1", "2", "-0.25", "30"], table["price"].AsText());
        Assert.Equal([0.5, 1, 2, 4], table["half"].AsNumbers().ToArray());
        Assert.Equal(["NA", "ZM", null, "NA"], table["country"].AsText());

        Refused(() => Tables.Read(path, ["twon"]), "did you mean 'town'");
        Refused(() => Tables.Read(path, ["clock"]), "'clock'", "not numbers, text or dates");
        File.WriteAllBytes(_files.PathOf("cut"), File.ReadAllBytes(path)[..1500]);
        Refused(() => Tables.Read(_files.PathOf("cut")), "as a Parquet file");
    }

    [WithReadStat]
    [InlineData("table.dta", "a Stata file"), InlineData("table.sav", "an SPSS file")]
    [InlineData("table.xpt", "a SAS transport file")]
    public void A_file_of_a_statistics_package(string name, string kind)
    {
        string path = Files.Reference(name);
        IsClean(Tables.Read(path));
        Assert.Equal(Plots, Tables.Read(path, ["PLOT"])["plot"].AsText());
        Refused(() => Tables.Read(path, ["twon"]), "did you mean 'town'");
        File.WriteAllBytes(_files.PathOf("cut"), File.ReadAllBytes(path)[..300]);
        Refused(() => Tables.Read(_files.PathOf("cut")), $"as {kind}");
    }

    [WithReadStat, InlineData("table.sav")]
    public void Labelled_numbers_are_levels_and_still_numbers(string name)
    {
        Table table = Tables.Read(Files.Reference(name));
        Posterior posterior = Model.FromFormula("y ~ dose", table, Family.Poisson()).Fit();
        Assert.Equal(["(Intercept)", "dosemid", "dosehigh"], posterior.Parameters.Select(parameter => parameter.Name));
        Assert.Equal([2, 3, 1, 2], table["dose"].AsNumbers().ToArray());
    }

    [Fact]
    public void Without_ReadStat_the_refusal_says_what_to_install()
    {
        var environment = new Dictionary<string, string> { ["ELGM_READSTAT"] = _files.PathOf("absent.so") };
        (int status, _, string errors) = CommandTests.Spawn(
            environment,
            "",
            "fit",
            Files.Reference("table.dta"),
            "y ~ x"
        );
        Assert.Equal(2, status);
        Assert.Contains("install libreadstat1", errors, StringComparison.Ordinal);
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
