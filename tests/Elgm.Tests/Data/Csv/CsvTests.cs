using System.Globalization;
using System.Text;

namespace Elgm.Tests;

public sealed class CsvTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("y,town\n1.5,Köln\n-2,Aix\n", "utf-8")]
    [InlineData("y,town\r\n1.5,Köln\r\n-2,Aix", "utf-16")]
    [InlineData("y,town\r1.5,Köln\r-2,Aix\r", "iso-8859-1")]
    [InlineData("\"\",\"y\",\"town\"\n\"1\",1.5,\"Köln\"\n\"2\",\"-2\",\"Aix\"\n", "utf-8")]
    [InlineData("y\ttown\n1.5\tKöln\n-2\tAix\n", "utf-8")]
    [InlineData("y;town\n1,5;Köln\n-2;Aix\n", "utf-8")]
    [InlineData("\n Y , town,\n 15e-1 , Köln ,\n\n,,\n-2.0,Aix,\n", "utf-8")]
    [InlineData("y,note,town\n1.5,\"a, \"\"b\"\"\nc\",Köln\n-2,,Aix\n", "utf-8")]
    [InlineData("Towns of 5'11\", 2024\n\ny,town,a,b\n1.5,Köln,1,1\n-2,Aix,1,1\n", "utf-8")]
    [InlineData("sep=;\r\nÜbersicht;\r\ny;town\r\n1,5;Köln\r\n-2;Aix\r\n", "utf-16")]
    [InlineData("# made on Monday, by a script, twice\ny,town\n1.5,Köln\n-2,Aix\n", "utf-8")]
    [InlineData("\"y\" \"town\"\n\"1\" 1.5 \"Köln\"\n\"2\" -2 \"Aix\"\n", "utf-8")]
    [InlineData("y town\n1.5 Köln\n-2 Aix\n", "utf-8")]
    [InlineData("     y  town \r\n1  1.5  Köln\r\n\r\n2 -2.0\t Aix \r\n", "utf-8")]
    [InlineData("y town\n1,5 \"Köln\"\n-2 \"Aix\"\n", "utf-8")]
    [InlineData("y\ttown\na\t1,5\tKöln\nb\t-2\tAix\n", "utf-8")]
    [InlineData("y,town\n+1.5,Köln\n\u22122,Aix\n", "utf-8")]
    [InlineData("y and town\n\ny,town\n1.5,Köln\n-2,Aix\n", "utf-8")]
    public void Each_dialect_gives_the_same_table(string text, string encoding)
    {
        foreach (string[]? wanted in new[] { null, new[] { "y", "town" } })
        {
            var table = Table.Read(_files.Write(text, encoding: Encoding.GetEncoding(encoding)), wanted);
            Assert.Equal([1.5, -2], table["y"].Values.ToArray());
            Assert.Equal(["Aix", "Köln"], table["town"].ToFactor().Levels);
        }
    }

    [Fact]
    public void The_missing_values_of_Stata_SAS_pandas_and_databases() =>
        Assert.Equal(
            ["1", null, null, null, null, null],
            Table.Read(_files.Write("x\n1\n.a\n._\n<NA>\n\\N\n#NULL!\n"))["x"].AsText()
        );

    [Fact]
    public void A_row_of_totals_is_pointed_out() =>
        Assert.Contains(
            "starts with 'Total'",
            Model
                .FromFormula("y ~ 1", Table.Read(_files.Write("id,y\na,1\nb,2\nTotal,3\n,\n"), ["y"]), Family.Poisson())
                .Fit()
                .Warnings[0],
            StringComparison.Ordinal
        );

    [Theory, InlineData("Total"), InlineData("")]
    public void A_row_that_adds_up_the_others_is_left_out(string name)
    {
        var table = Table.Read(_files.Write($"id,y\na,1\nb,2\nc,3\nd,4\n{name},10\n"), ["y"]);
        Assert.Equal([1, 2, 3, 4], table["y"].AsNumbers().ToArray());
        Assert.Contains("left out row 5 (line 6)", Assert.Single(table.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("home town\nNew York\nSan Jose\n", "home town")]
    [InlineData("\"home town\"\n\"1\" \"New York\"\n\"2\" \"San Jose\"\n", "home town")]
    [InlineData("town\nNew York\nSan Jose\n", "town")]
    [InlineData("n  town\n1  \"New York\"\n22 \"San Jose\"\n", "town")]
    public void A_space_within_a_cell_does_not_split_it(string text, string name)
    {
        Assert.Equal(["New York", "San Jose"], Table.Read(_files.Write(text))[name].AsText());
        Assert.Equal(["New York", "San Jose"], Table.Read(_files.Write(text), [name])[name].AsText());
    }

    [Theory]
    [InlineData("X\n\0\0\0\u0003", "an R data file")]
    [InlineData("ARROW1\0\0", "an Arrow or Feather file")]
    [InlineData("SQLite format 3\0", "an SQLite database")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("[\n  {\"y\": 1, \"x\": 2}\n]", "JSON")]
    [InlineData("<stata_dta><header>", "Tables.Read")]
    public void Another_format_is_named(string start, string name) =>
        Refused(() => Table.Read(_files.Write(start)), name, "data.csv");

    [Theory, InlineData("\n", "utf-8"), InlineData("\r\n", "utf-16"), InlineData("\r", "iso-8859-1")]
    public void A_file_of_many_pieces_is_the_same_on_any_number_of_threads(string end, string encoding)
    {
        // Every row has a line break in quotes, a blank line follows each thousandth, and some columns change their kind late.
        const int Rows = 50_000;
        string Late(int row) => row < 40_000 ? $"{row % 7}" : "Köln";
        string text =
            $"note,x,g,late{end}"
            + string.Concat(
                Enumerable
                    .Range(0, Rows)
                    .Select(row =>
                        $"\"a,{end}\"\"b\"\"\",{(row == 45_000 ? "NA" : $"{row}.50")},a-rather-long-level-{row % 9973}-x,{Late(row)}{end}{(row % 1000 == 999 ? end : "")}"
                    )
            );
        foreach (int threads in new[] { 1, 2, 5 })
        {
            var table = Table.Read(_files.Write(text, encoding: Encoding.GetEncoding(encoding)), threads: threads);
            Assert.Equal(
                Enumerable.Range(0, Rows).Select(row => row == 45_000 ? double.NaN : row + 0.5),
                table["x"].AsNumbers().ToArray()
            );
            Assert.Equal(
                Enumerable.Range(0, Rows).Select(row => $"a-rather-long-level-{row % 9973}-x"),
                table["g"].AsText()
            );
            Assert.Equal(Enumerable.Range(0, Rows).Select(Late), table["late"].AsText());
            Assert.All(Enumerable.Range(0, Rows / 7).Select(k => 7 * k), row =>
                Assert.Contains($"(line {2 + 2 * row + row / 1000})", table.Place(row), StringComparison.Ordinal)
            );
            Refused(
                () => Table.Read(_files.Write($"{text}1,2{end}"), threads: threads),
                $"line {2 + 2 * Rows + Rows / 1000} ",
                "2 fields"
            );
        }
    }

    [Fact]
    public void Numbers_are_read_to_the_last_bit()
    {
        var random = new Random(1);
        string[] cells =
        [
            .. Enumerable
                .Range(0, 20_000)
                .Select(i =>
                    ((random.NextDouble() - 0.5) * Math.Pow(10, i % 13 - 4)).ToString(
                        i % 3 == 0 ? "R" : $"F{i % 14}",
                        CultureInfo.InvariantCulture
                    )
                ),
        ];
        Assert.Equal(
            cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
            Table.Read(_files.Write("x\n" + string.Join('\n', cells)))["x"].Values.ToArray()
        );
    }

    [Fact]
    public void Rows_with_a_missing_value_are_dropped_and_counted()
    {
        const string Clean = "y,x,g,unused\n1,0.5,a,NA\n3,1.5,b,\n2,2,a,1\n7,3,b,1\n";
        Posterior Fit(string text) =>
            Model.FromFormula("y ~ scale(x) + g", Table.Read(_files.Write(text)), Family.Poisson()).Fit();
        Posterior gappy = Fit(Clean + ",1,c,1\nNA,9,a,1\n1,NaN,a,1\n1,N/A,a,1\n1,NULL,a,1\n1,.,a,1\n1,1,NA,1\n");

        SameFit(Fit(Clean), gappy, 0);
        Assert.Equal((4, 7), (gappy.Observations, gappy.DroppedRows));
        Assert.Equal(
            "dropped 7 rows of 11; missing: 2 values of 'y', 4 values of 'x', 1 value of 'g'",
            Assert.Single(gappy.Warnings)
        );
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("y,x\n", "no rows")]
    [InlineData("y,x\n1,2\n3\n", "line 3", "1 field")]
    [InlineData("y,x\n1,2\n3,4,5\n", "line 3", "3 fields")]
    [InlineData("y,x,x\n1,2,3\n", "2 columns")]
    [InlineData("y,x,h\n1,2,5'11\"\n2,3,6'1\"\n3,4,5\n", "line 2", "quotation mark")]
    [InlineData("y,x\n1,NA\n2,\n", "no row", "'x'")]
    [InlineData("y,x\n1,2\n\n2,3\n3,oops\n4,5\n", "'x' is 'oops' in row 3 (line 5) of", "factor(x)")]
    [InlineData("y,x\n1,\"1,200\"\n2,\"3,400\"\n", "'1,200'")]
    [InlineData("y;x\n1;1,5\n2;2,5\n3;1.200\n", "'1.200'")]
    [InlineData("y;x\n1,5;1.200\n2,5;3.400\n3;950\n", "'1.200'")]
    [InlineData("y;x\n1;1\u00A0200\n2;3\u00A0400\n3;950\n", "not a number")]
    [InlineData("y,x\n1,2,5\n2,3,5\n", "line 2", "3 fields")]
    [InlineData("y,x\n1,NA\n1,2\n2,Inf\n", "'x' is not finite in row 3 (line 4)")]
    [InlineData("y,x\n1,2\n\0\0\0", "not a text file")]
    public void A_doubtful_file_is_refused(string text, params string[] mentions) =>
        Refused(() => Model.FromFormula("y ~ x", Table.Read(_files.Write(text))), [.. mentions, "data.csv"]);
}
