namespace Elgm.Tests;

public sealed class NotationTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public void A_mark_is_missing_in_every_column_and_in_every_spelling()
    {
        Table table = Read("x,g\n1.5,a\n-999.0,-\n-,b\n-999,-999\n").WithMissing("-", "-999");
        Assert.Equal([1.5, double.NaN, double.NaN, double.NaN], table["x"].AsNumbers().ToArray());
        Assert.Equal(["a", null, "b", null], table["g"].AsText());
    }

    [Fact]
    public void Text_that_is_numbers_but_for_the_marks_becomes_numbers() =>
        Assert.Equal(
            [2, double.NaN, 0.5],
            Table.FromColumns(Column.Text("x", ["2", "?", "0.5"])).WithMissing("?")["x"].AsNumbers().ToArray()
        );

    [Theory, InlineData("-", 3), InlineData("not measured", 20)]
    public void A_mark_in_most_rows_does_not_turn_numbers_into_levels(string mark, int numbers)
    {
        string rows = string.Concat(
            Enumerable.Range(0, 60).Select(row => $"{row},{(row < numbers ? $"{row}.5" : mark)}\n")
        );
        Refused(() => Model.FromFormula("y ~ x", Read("y,x\n" + rows)), $"--na '{mark}'");
    }

    [Theory]
    [InlineData("%d/%m/%Y", "01/02/2024", "2024-02-01")]
    [InlineData("%m/%d/%y", "1/2/68", "2068-01-02")]
    [InlineData("DD.MM.YYYY", "1.2.2024 13:30", "2024-02-01T13:30:00")]
    [InlineData("dd/mm/yyyy hh:mm", "01/02/2024 13:30", "2024-02-01T13:30:00")]
    [InlineData("%d%b%Y", "01FEB2024", "2024-02-01")]
    [InlineData("%B %d, %Y", "\"February 1, 2024\"", "2024-02-01")]
    [InlineData("%Y%m%d", "20240201", "2024-02-01")]
    [InlineData("%d%m%Y", "01022024", "2024-02-01")]
    [InlineData("YYYY.MM", "2024.10", "2024-10-01")]
    public void A_date_becomes_ISO_and_other_columns_stay(string format, string cell, string iso)
    {
        Table table = Read($"day,x,g\n{cell},2024,a\nNA,3,b\n").WithDates(format);
        Assert.Equal([iso, null], table["day"].AsText());
        Assert.Equal([2024, 3], table["x"].AsNumbers().ToArray());
        Assert.Equal(["a", "b"], table["g"].AsText());
    }

    [Theory]
    [InlineData("%m/%d/%Y", "'13/02/2024' in row 2")]
    [InlineData("%d/%q/%Y", "'%q'")]
    [InlineData("%Y", "a year and a month")]
    public void A_format_that_does_not_fit_is_refused(string format, string mention) =>
        Refused(() => Read("day\n01/02/2024\n13/02/2024\n").WithDates(format), mention);

    [Fact]
    public void A_saved_fit_reads_new_rows_as_it_read_its_data()
    {
        Table data = Read("y,x,day\n1,1,01/02/2024\n2,3,02/02/2024\n4,2,03/02/2024\n3,-99,04/02/2024\n");
        Model
            .FromFormula("y ~ x + ar1(day)", data.WithMissing("-99").WithDates("%d/%m/%Y"), Family.Poisson())
            .Fit(new() { Points = 1 })
            .Save(_files.PathOf("fit.elgm"));
        var posterior = Posterior.Load(_files.PathOf("fit.elgm"));

        Assert.Equal(
            posterior.Predict(Read("x,day\n1,2024-02-03\n")).Summarize(),
            posterior.Predict(Read("x,day\n1,3/2/2024\n")).Summarize()
        );
        Refused(() => posterior.Predict(Read("x,day\n-99,3/2/2024\n")), "1 value of 'x'");
    }

    private Table Read(string text) => Table.Read(_files.Write(text));
}
