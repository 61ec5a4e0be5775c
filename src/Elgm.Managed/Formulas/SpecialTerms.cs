using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>The terms of a formula that are not fixed effects.</summary>
internal static class SpecialTerms
{
    private static readonly Dictionary<string, Func<CallSyntax, Evaluator, Term>> Others = new()
    {
        ["offset"] = (call, evaluator) => new OffsetTerm(call.ToString(), evaluator.Values(call.Only)),
        ["weights"] = (call, evaluator) =>
            new WeightsTerm(new(call.Only.ToString(), evaluator.Values(call.Only), evaluator.Frame.Place)),
        ["strata"] = (call, evaluator) =>
            new StrataTerm(
                LevelCodes.Cross(call.ToString(), [.. call.Columns(1, int.MaxValue).Select(evaluator.Levels)])
            ),
        ["shared"] = Shared,
    };

    private static readonly Dictionary<string, Func<TermCall, LatentTerm>> Catalogue = new()
    {
        ["iid"] = call => new GroupTerm(
            call.Groups(call.Column()) with
            {
                Name = call.NameOfColumn(),
            },
            [FixedTerm.Constant],
            correlated: false
        ),
        ["ar1"] = call => Term.Autoregression(call.Evaluator.Times(call.Column()) with { Name = call.NameOfColumn() }),
        ["rw1"] = call => Walk(call, 1),
        ["rw2"] = call => Walk(call, 2),
        ["s"] = Spline,
        ["besag"] = call => new BesagTerm(
            call.NameOfColumn(),
            call.Groups(call.Column("graph")),
            call.File("graph", Graph.Read)
        ),
        ["bym2"] = call => new Bym2Term(
            call.NameOfColumn(),
            call.Groups(call.Column("graph")),
            call.File("graph", Graph.Read)
        ),
        ["generic"] = call => new GenericTerm(
            call.NameOfColumn(),
            call.Groups(call.Column("precision")),
            call.File("precision", PrecisionMatrix.Read)
        ),
        ["matern"] = call => new MaternTerm(
            call.Name(FieldTerm.DefaultName),
            Places(call, "nu"),
            call.Syntax.Number("nu") ?? 1
        ),
        ["spde"] = Spde,
    };

    public static IEnumerable<string> Functions => Others.Keys.Concat(Catalogue.Keys);

    public static bool Includes(Syntax variable) =>
        variable is BracketSyntax { Inner: BinarySyntax { Operator: "|" or "||" } }
        || (variable is CallSyntax call && Functions.Contains(call.Function));

    public static IEnumerable<Term> Of(Syntax special, Evaluator evaluator)
    {
        if (special is CallSyntax call)
            return
            [
                Others.TryGetValue(call.Function, out Func<CallSyntax, Evaluator, Term>? other)
                    ? other(call, evaluator)
                    : Latent(new TermCall(call, evaluator)),
            ];

        var bar = (BinarySyntax)((BracketSyntax)special).Inner;
        (TermList effects, TermList groups) = (new(bar.Left, []), new(bar.Right, []));
        if (effects.Specials.Count + groups.Specials.Count > 0 || groups.Terms.Count == 0)
            throw new InputException(
                $"'{special}' should read (effects | group), with columns on both sides of the bar"
            );
        List<FixedTerm> varying = ModelMatrix.Of(effects, evaluator);
        return groups.Terms.Select(term => new GroupTerm(
            LevelCodes.Cross(
                ModelMatrix.Label(groups, term),
                [.. term.Select(v => evaluator.Levels(groups.Variables[v]))]
            ),
            varying,
            bar.Operator == "|"
        ));
    }

    private static LatentTerm Latent(TermCall call) => call.Finish(Catalogue[call.Syntax.Function](call));

    private static SharedTerm Shared(CallSyntax call, Evaluator evaluator)
    {
        Syntax inner = call.Columns(1, 1, "from")[0];
        inner = inner is BinarySyntax { Operator: "|" or "||" } ? new BracketSyntax(inner) : inner;
        return Includes(inner) && Of(inner, evaluator).ToArray() is [LatentTerm term]
            ? new(term, call.Text("from"))
            : throw new InputException($"shared() takes one latent term, such as (1|g) or rw1(t), in '{call}'");
    }

    private static SplineTerm Spline(TermCall call)
    {
        ReadOnlyMemory<double> x = call.Evaluator.Values(call.Column("k"));
        Conventions conventions = call.Evaluator.Conventions;
        double[] knots = conventions.Settle($"{call.Syntax} knots", () =>
        {
            SplineKnots chosen = conventions.Rules.Knots(
                call.NameOfColumn(),
                call.Evaluator.Frame.Beside(x),
                call.Syntax.Number("k")
            );
            return [chosen.Low, chosen.High, chosen.Size];
        });
        return new SplineTerm(
            call.NameOfColumn(),
            x,
            SplineKnots.Of(call.NameOfColumn(), knots[0], knots[1], knots[2])
        );
    }

    private static WalkTerm Walk(TermCall call, int order)
    {
        (Syntax time, double? period) = (call.Column("cyclic", "period"), call.Syntax.Number("period"));
        return new(
            call.Name(time),
            call.Evaluator.Times(time),
            order,
            call.Syntax.Flag("cyclic") || period is not null,
            period
        );
    }

    private static SpdeTerm Spde(TermCall call)
    {
        (Locations places, string name, CallSyntax syntax) = (
            Places(call, "mesh", "max_edge", "cutoff", "margin"),
            call.Name(FieldTerm.DefaultName),
            call.Syntax
        );
        return (syntax.Text("mesh"), syntax.Number("max_edge"), syntax.Number("cutoff"), syntax.Number("margin")) switch
        {
            ({ }, null, null, null) => new(name, places, call.File("mesh", Mesh.Read)),
            (null, { } edge, var cutoff, var margin) => new(
                name,
                places,
                call.Evaluator.Resource($"{syntax}", () => new Mesher(places, edge, cutoff, margin).Build())
            ),
            _ => throw new InputException(
                $"'{syntax}' needs either mesh = \"file\", or max_edge = length with an optional cutoff and margin"
            ),
        };
    }

    private static Locations Places(TermCall call, params string[] options)
    {
        Syntax[] coordinates = call.Columns(2, options);
        return new Locations(call.Evaluator.Values(coordinates[0]), call.Evaluator.Values(coordinates[1]));
    }
}
