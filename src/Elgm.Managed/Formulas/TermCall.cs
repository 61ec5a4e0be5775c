using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>A latent term as a formula writes it, with the options that every such term takes.</summary>
internal sealed class TermCall(CallSyntax call, Evaluator evaluator)
{
    private static readonly string[] Common = ["name", "replicate", "over", "by"];

    public CallSyntax Syntax => call;

    public Evaluator Evaluator => evaluator;

    /// <summary>The unnamed arguments, once their number and the options have been checked.</summary>
    public Syntax[] Columns(int count, params string[] options) => call.Columns(count, count, [.. options, .. Common]);

    /// <summary>The one unnamed argument.</summary>
    public Syntax Column(params string[] options) => Columns(1, options)[0];

    /// <summary>The label of a term that is usually called after its column.</summary>
    public string NameOfColumn() =>
        Name(call.Arguments.FirstOrDefault(argument => argument is not OptionSyntax) ?? call);

    /// <summary>The label: the user's, or else the usual one, after any covariate whose coefficient the term is.</summary>
    public string Name(object usual) =>
        call.Text("name") ?? (call.Column("by") is { } covariate ? $"{covariate}|{usual}" : $"{usual}");

    /// <summary>What reads the file that an option must name.</summary>
    public Func<T> File<T>(string option, Func<string, T> read)
        where T : notnull =>
        call.Text(option) is { } path
            ? evaluator.Resource(path, () => read(path))
            : throw new InputException($"'{call}' needs {option} = \"file\"");

    /// <summary>The term with its <c>over</c>, <c>replicate</c> and <c>by</c>.</summary>
    public LatentTerm Finish(LatentTerm term)
    {
        term.Shards = evaluator.Frame.Shards;
        if (term.Shards.Count > 1 && (term is MaternTerm || call.Number("max_edge") is not null))
            throw new InputException(
                $"'{call}' is laid out from every row's location, so it cannot be sharded; use spde with a mesh file"
            );
        if (call.Column("over") is { } over)
        {
            CallSyntax series = over is CallSyntax { Function: "ar1" } own
                ? own
                : throw new InputException($"over must be ar1(time), in '{call}'");
            Times times = evaluator.Times(series.Columns(1, 1, "name")[0]);
            term = CopiedTerm.Over(term, times with { Name = series.Text("name") ?? times.Name });
        }

        if (call.Column("replicate") is { } replicate)
            term = CopiedTerm.Replicated(term, Groups(replicate));
        return call.Column("by") is not { } covariate ? term
            : covariate is NameSyntax && evaluator.IsFactor(covariate)
                ? throw new InputException(
                    $"by needs a number, in '{call}'; for a copy at each level of '{covariate}', write replicate = {covariate}"
                )
            : new VaryingTerm(term, evaluator.Values(covariate)) { Shards = evaluator.Frame.Shards };
    }

    /// <summary>A column, or the combinations of several as in <c>a:b</c>.</summary>
    public LevelCodes Groups(Syntax groups) =>
        groups is BinarySyntax { Operator: ":" } both
            ? LevelCodes.Cross(groups.ToString(), [Groups(both.Left), Groups(both.Right)])
            : evaluator.Levels(groups);
}
