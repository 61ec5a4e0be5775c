using Elgm.Data;
using Elgm.Design;
using Elgm.Latent;
using Elgm.Space;

namespace Elgm.Formulas;

/// <summary>The terms of a formula that are not fixed effects.</summary>
internal static class SpecialTerms
{
    private static readonly Dictionary<string, Func<CallSyntax, Evaluator, Term>> Catalogue = new()
    {
        ["offset"] = (call, evaluator) => new OffsetTerm(call.ToString(), evaluator.Values(call.Only)),
        ["strata"] = (call, evaluator) => new StrataTerm(Cross(call.ToString(), [.. call.Columns(1, int.MaxValue).Select(evaluator.Levels)])),
        ["matern"] = (call, evaluator) => new MaternTerm(FieldName(call), Places(call, evaluator, "nu", "name"), call.Number("nu") ?? 1),
        ["spde"] = Spde,
    };

    public static IEnumerable<string> Functions => Catalogue.Keys;

    public static bool Includes(Syntax variable) =>
        variable is BracketSyntax { Inner: BinarySyntax { Operator: "|" or "||" } } || (variable is CallSyntax call && Catalogue.ContainsKey(call.Function));

    public static IEnumerable<Term> Of(Syntax special, Evaluator evaluator)
    {
        if (special is CallSyntax call)
            return [Catalogue[call.Function](call, evaluator)];

        var bar = (BinarySyntax)((BracketSyntax)special).Inner;
        (TermList effects, TermList groups) = (new(bar.Left, []), new(bar.Right, []));
        if (effects.Specials.Count + groups.Specials.Count > 0 || groups.Terms.Count == 0)
            throw new InputException($"'{special}' should read (effects | group), with columns on both sides of the bar");
        List<FixedTerm> varying = ModelMatrix.Of(effects, evaluator);
        return groups.Terms.Select(term => new GroupTerm(
            Cross(ModelMatrix.Label(groups, term), [.. term.Select(v => evaluator.Levels(groups.Variables[v]))]), varying, bar.Operator == "|"));
    }

    private static SpdeTerm Spde(CallSyntax call, Evaluator evaluator)
    {
        Locations places = Places(call, evaluator, "mesh", "max_edge", "cutoff", "margin", "name");
        return (call.Text("mesh"), call.Number("max_edge"), call.Number("cutoff"), call.Number("margin")) switch
        {
            ({ } path, null, null, null) => new(FieldName(call), places, () => Mesh.Read(path)),
            (null, { } edge, var cutoff, var margin) => new(FieldName(call), places, () => new Mesher(places, edge, cutoff, margin).Build()),
            _ => throw new InputException($"'{call}' needs either mesh = \"file\", or max_edge = length with an optional cutoff and margin"),
        };
    }

    private static string FieldName(CallSyntax call) => call.Text("name") ?? FieldTerm.DefaultName;

    private static Locations Places(CallSyntax call, Evaluator evaluator, params string[] options)
    {
        Syntax[] coordinates = call.Columns(2, 2, options);
        return new Locations(evaluator.Values(coordinates[0]), evaluator.Values(coordinates[1]));
    }

    /// <summary>The factor of the combinations of levels that occur.</summary>
    private static Factor Cross(string name, Factor[] factors)
    {
        if (factors.Length == 1)
            return factors[0];
        int[] codes = Crossing.Of(factors[0].Codes.Length, factors.Select(factor => factor.Codes), out int count);
        return new Factor(name, codes, Array.ConvertAll(
            RowOrder.FirstRows(codes, count), row => string.Join(':', factors.Select(factor => factor.Levels[factor.Codes.Span[row]]))));
    }
}
