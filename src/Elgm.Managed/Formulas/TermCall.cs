using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Reads a latent term from its call, with the options that every such term takes.</summary>
internal sealed class TermCall(CallSyntax call, Evaluator evaluator) : ITermCall
{
    private static readonly string[] Common = ["name", "replicate", "over", "by"];

    private Syntax[] _columns = [];

    public string Label => LabelOr($"{_columns[0]}");

    public TermRules Rules => evaluator.Conventions.Rules;

    /// <summary>The term with its <c>over</c>, <c>replicate</c> and <c>by</c>.</summary>
    public LatentTerm Read()
    {
        LatentTerm term = TermCatalogue.ByName[call.Function](this);
        if (call.Column("over") is { } over)
            term = CopiedTerm.Over(term, TimesOfSeries(over));
        if (call.Column("replicate") is { } replicate)
            term = CopiedTerm.Replicated(term, Groups(replicate));
        if (call.Column("by") is { } covariate)
            term = new VaryingTerm(term, Multiplier(covariate));
        return term;
    }

    public void Expect(int columns, params string[] options)
    {
        _columns = call.Columns(columns, columns, [.. options, .. Common]);

        // Here a bar would be the logical or.
        if (_columns.OfType<BinarySyntax>().FirstOrDefault(column => column.IsBar) is { } bar)
        {
            throw new InputException(
                $"{call.Function}() takes no bar, in '{call}'; "
                    + $"for a copy at each level of '{bar.Right}', write replicate = {bar.Right}"
            );
        }
    }

    /// <summary>The usual label comes after any covariate whose coefficient the term is.</summary>
    public string LabelOr(string usual) =>
        call.Text("name") ?? (call.Column("by") is { } covariate ? $"{covariate}|{usual}" : usual);

    public NumberColumn Numbers(int position = 0) => evaluator.Numbers(_columns[position]);

    public LevelCodes Groups() => Groups(_columns[0]);

    public Times Times() => evaluator.Times(_columns[0]);

    public double? Number(string option) => call.Number(option);

    public string? Text(string option) => call.Text(option);

    public bool IsText(string option) => call.IsText(option);

    public bool Flag(string option) => call.Flag(option);

    public Func<T> File<T>(string option, Func<string, T> read)
        where T : notnull
    {
        string path = call.Text(option) ?? throw new InputException($"'{call}' needs {option} = \"file\"");
        return () => evaluator.Conventions.Resource(path, () => read(path));
    }

    public Func<T> Made<T>(Func<T> make)
        where T : notnull => () => evaluator.Conventions.Resource($"{call}", make);

    public double[] Settle(string what, Func<double[]> choose) =>
        evaluator.Conventions.Settle($"{call} {what}", choose);

    public override string ToString() => call.ToString();

    private Times TimesOfSeries(Syntax over)
    {
        if (over is not CallSyntax { Function: "ar1" } series)
            throw new InputException($"over must be ar1(time), in '{call}'");
        Times times = evaluator.Times(series.Columns(1, 1, "name", "fill")[0]);
        return times with
        {
            Name = series.Text("name") ?? times.Name,
            FillsGaps = times.FillsGaps || series.Flag("fill"),
        };
    }

    private ReadOnlyMemory<double> Multiplier(Syntax covariate)
    {
        if (covariate is NameSyntax && evaluator.IsFactor(covariate))
        {
            throw new InputException(
                $"by needs a number, in '{call}'; "
                    + $"for a copy at each level of '{covariate}', write replicate = {covariate}"
            );
        }

        return evaluator.Values(covariate);
    }

    /// <summary>A column, or the combinations of several as in <c>a:b</c>.</summary>
    private LevelCodes Groups(Syntax groups) =>
        groups is BinarySyntax { Operator: ":" } both
            ? LevelCodes.Cross(groups.ToString(), [Groups(both.Left), Groups(both.Right)])
            : evaluator.Levels(groups);
}
