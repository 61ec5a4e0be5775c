using System.Text;
using Elgm.Data;

namespace Elgm.Tests;

public sealed class LabelTests : IDisposable
{
    private const string Plots = "y,plot\n1,1.1\n1.2,1.1\n20,1.10\n20.2,1.10\n9,2.50\n9.2,2.50\n5,007\n5.2,007\n";

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("10 2 1.50 2.0", "1.50 2 10")]
    [InlineData("1 01 1.1 1.10 1.100", "01 1 1.1 1.10 1.100")]
    [InlineData("1e+05 100000 1E3 +1 \u22122", "-2 1 1E3 100000")]
    [InlineData("1234567890123456789 1234567890123456788", "1234567890123456788 1234567890123456789")]
    [InlineData("b B a_z as C 3+ 0 0.50", "0 0.50 3+ a_z as b B C")]
    public void Levels_keep_their_text_and_are_in_order(string cells, string levels) =>
        Assert.Equal(levels.Split(' '), Read("g\n" + cells.Replace(' ', '\n'))["g"].ToFactor().Levels);

    [Fact]
    public void Any_number_of_dotted_ids_stay_distinct()
    {
        string[] ids = [.. Enumerable.Range(1, 10_000).SelectMany(family => new[] { $"{family}.1", $"{family}.10" })];
        Assert.Equal(ids, Read("id\n" + string.Join('\n', ids))["id"].AsText());
        Assert.Equal(ids, TypedColumn.Of("id", ids).AsText());
    }

    [Fact]
    public void Only_the_same_text_or_the_same_whole_number_matches()
    {
        string[] known = ["1.1", "007", "101", "5.0", "Leeds"];
        Assert.Equal([0, -1, -1, 2, 3, -1], Labels.Match(["1.1", "1.10", "7", "101.000", "5", "leeds"], known));
        Assert.Equal(
            "'7' (did you mean '007'?), '102', 'leeds' (did you mean 'Leeds'?)",
            Labels.Describe(["7", "102", "leeds"], known)
        );
    }

    [Theory, InlineData("y ~ factor(plot)"), InlineData("y ~ (1|plot)")]
    public void New_rows_find_their_own_level_in_a_saved_fit(string formula)
    {
        Model.FromFormula(formula, Read(Plots)).Fit().Save(_files.PathOf("fit.elgm"));
        var posterior = Posterior.Load(_files.PathOf("fit.elgm"));
        double[] Means(Table rows) => [.. posterior.Predict(rows).Summarize().Select(row => Math.Round(row.Mean))];

        Assert.Equal([20], Means(Read("plot\n1.10\n")));
        Assert.Equal([1, 9, 5], Means(Table.FromColumns(Column.Numeric("plot", new[] { 1.1, 2.5, 7 }))));
    }

    [Fact]
    public void A_level_that_is_spelled_otherwise_is_named_with_its_near_match()
    {
        Posterior posterior = Model.FromFormula("y ~ factor(plot)", Read(Plots)).Fit();
        Refused(() => posterior.Predict(Read("plot\n7\n")), "'7'", "did you mean '007'");
    }

    [Fact]
    public void A_fit_to_bare_numbers_takes_any_spelling_of_them()
    {
        var doses = Table.FromColumns(
            Column.Numeric("y", new[] { 1, 1.2, 9, 9.2 }),
            Column.Numeric("dose", new[] { 0.5, 0.5, 2, 2 })
        );
        Posterior posterior = Model.FromFormula("y ~ factor(dose)", doses).Fit();
        Assert.Equal(1.1, posterior.Predict(Read("dose\n0.50\n")).Summarize()[0].Mean, 0.2);
    }

    [Theory]
    [InlineData("\"id\",\"y\"\n\"NA\",1\nNA,2\n\"ZM\",3\n", "NA")]
    [InlineData("\"id\",\"y\"\n\"NA\",\"1\"\n\"\",\"2\"\n\"ZM\",\"3\"\n", null)]
    public void A_quoted_NA_is_a_level_unless_numbers_are_quoted_too(string text, string? first) =>
        Assert.Equal([first, null, "ZM"], Read(text)["id"].AsText());

    [Fact]
    public void Accents_are_joined_to_their_letters_as_ICU_joins_them()
    {
        (int First, int Last)[] scripts =
        [
            (0xC0, 0x24F),
            (0x386, 0x4FF),
            (0x1E00, 0x1FFF),
            (0x3041, 0x30FF),
            (0xAC00, 0xD7A3),
        ];
        IEnumerable<char> letters = scripts
            .SelectMany(script => Enumerable.Range(script.First, script.Last - script.First + 1))
            .Select(code => (char)code)
            .Where(char.IsLetter);
        string text = string.Concat(letters).Normalize(NormalizationForm.FormC);
        string apart = text.Normalize(NormalizationForm.FormD);

        Assert.True(apart.Length > 2 * text.Length);
        Assert.Equal(text, CanonicalText.Of(apart));
    }

    [Fact]
    public void Texts_that_look_the_same_are_one_level_in_data_graphs_and_new_rows()
    {
        Posterior Fit(string cologne, string paulo)
        {
            string graph = _files.Write($"from,to\n{cologne},São Paulo\n{paulo},Kyiv\n", "graph.csv");
            Table data = Read($"y,Städte\n1,Köln\n2,{cologne}\n5,{paulo}\n6,São Paulo\n9,Kyiv\n");
            return Model.FromFormula($"y ~ besag(Städte, graph = \"{graph}\")", data).Fit();
        }

        Posterior plain = Fit("Köln", "São Paulo");
        SameFit(plain, Fit("Ko\u0308ln", "Sa\u0303o\u00A0Paulo"), 1e-12);
        Assert.Equal(
            plain.Predict(Read("Städte\nKöln\n")).Summarize(),
            plain.Predict(Read("Sta\u0308dte\nKo\u0308ln\n")).Summarize()
        );
    }

    [Theory, InlineData("CONTROL"), InlineData("control."), InlineData("ｃｏｎｔｒｏｌ"), InlineData("con trol")]
    public void Levels_that_differ_by_a_slip_of_typing_are_warned_of(string slip)
    {
        Table data = Read($"y,arm\n1,control\n2,{slip}\n4,treated\n3,treated\n");
        string warning = Assert.Single(Model.FromFormula("y ~ arm", data).Compile(new()).Warnings);
        Assert.Contains($"'{slip}'", warning, StringComparison.Ordinal);
        Assert.Contains("'control'", warning, StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_in_format_1_keeps_apart_the_spellings_that_it_was_made_with()
    {
        Column towns = Read("town\nKöln\nKo\u0308ln\n")["town"];
        Assert.Single(towns.ToFactor().Levels);
        Assert.Equal(2, Formulas.Version1Rules.Instance.Levels(towns.Like(towns)).Levels.Count);
    }

    private Table Read(string text) => Table.Read(_files.Write(text));
}
