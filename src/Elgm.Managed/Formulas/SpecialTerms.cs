using System.Diagnostics;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// The terms of a formula that are not fixed effects: groups, those of <see cref="TermCatalogue"/>, and a few more.
/// </summary>
internal static class SpecialTerms
{
    private static readonly Dictionary<string, Func<CallSyntax, Evaluator, Term>> WithoutCoefficients = new()
    {
        ["offset"] = Offset,
        ["weights"] = Weights,
        ["strata"] = Strata,
        ["shared"] = Shared,
    };

    public static IEnumerable<string> Functions => WithoutCoefficients.Keys.Concat(TermCatalogue.ByName.Keys);

    public static bool Includes(Syntax variable) =>
        variable is BracketSyntax { Inner: BinarySyntax { IsBar: true } }
        || (variable is CallSyntax call && Functions.Contains(call.Function));

    public static IEnumerable<Term> Of(Syntax special, Evaluator evaluator) =>
        special switch
        {
            BracketSyntax { Inner: BinarySyntax bar } => Groups(bar, evaluator),
            CallSyntax call when WithoutCoefficients.TryGetValue(call.Function, out var read) =>
            [
                read(call, evaluator),
            ],
            CallSyntax call => [new TermCall(call, evaluator).Read()],
            _ => throw new UnreachableException(),
        };

    /// <summary>A term for each group on the right of the bar, of which <c>a/b</c> has two.</summary>
    private static IEnumerable<Term> Groups(BinarySyntax bar, Evaluator evaluator)
    {
        var effects = TermList.Of(bar.Left, []);
        var groups = TermList.Of(bar.Right, []);
        if (effects.Specials.Count + groups.Specials.Count > 0 || groups.Terms.Count == 0)
            throw new InputException($"'({bar})' should read (effects | group), with columns on both sides of the bar");

        List<FixedTerm> varying = ModelMatrix.Of(effects, evaluator);
        foreach (IEnumerable<int> group in groups.Terms)
        {
            LevelCodes[] factors = [.. group.Select(variable => evaluator.Levels(groups.Variables[variable]))];
            yield return GroupTerm.Of(LevelCodes.Cross(groups.Label(group), factors), varying, bar.Operator == "|");
        }
    }

    private static OffsetTerm Offset(CallSyntax call, Evaluator evaluator) =>
        new($"{call}", evaluator.Values(call.Only));

    private static WeightsTerm Weights(CallSyntax call, Evaluator evaluator) =>
        WeightsTerm.Of($"{call.Only}", evaluator.Values(call.Only), evaluator.Frame.Place);

    private static StrataTerm Strata(CallSyntax call, Evaluator evaluator) =>
        new(LevelCodes.Cross($"{call}", [.. call.Columns(1, int.MaxValue).Select(evaluator.Levels)]));

    private static SharedTerm Shared(CallSyntax call, Evaluator evaluator)
    {
        Syntax inner = call.Columns(1, 1, "from")[0];
        if (inner is BinarySyntax { IsBar: true })
            inner = new BracketSyntax(inner);
        if (!Includes(inner) || Of(inner, evaluator).ToArray() is not [LatentTerm term])
            throw new InputException($"shared() takes one latent term, such as (1|g) or rw1(t), in '{call}'");
        return new SharedTerm(term, call.Text("from"));
    }
}
