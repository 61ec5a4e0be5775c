using Elgm.Data;
using Elgm.Design;
using Elgm.Latent;
using Elgm.Likelihoods;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Turns a formula and a table into a likelihood and terms.</summary>
internal static class FormulaModel
{
    public static ModelStructure Build(Formula formula, Table table, Family family)
    {
        string[] responseNames = [.. formula.Response.Names()];
        if (responseNames.Length == 0)
            throw new InputException($"the response '{formula.Response}' names no column");
        var predictor = new TermList(formula.Predictor, [.. table.ColumnNames.Except(responseNames.Select(name => table[name].Name))]);
        if (predictor.Terms.Any(term => ModelMatrix.Label(predictor, term) == formula.Response.ToString()))
            throw new InputException($"the response '{formula.Response}' is also a term of the predictor");

        // A column that is only subtracted must exist, but its gaps drop no row.
        foreach (string name in formula.Predictor.Names().Where(name => name != NameSyntax.Rest))
            _ = table[name];
        var frame = new ModelFrame(table, responseNames.Concat(predictor.Names()));
        var evaluator = new Evaluator(frame);
        Likelihood likelihood = family.Observe(Responses(formula.Response, family, evaluator));
        Term[] terms = [.. ModelMatrix.Of(predictor, evaluator), .. predictor.Specials.SelectMany(special => Special(special, evaluator))];
        return new ModelStructure(likelihood, terms) { DroppedRows = frame.Dropped, Warnings = frame.Warnings };
    }

    private static Response[] Responses(Syntax response, Family family, Evaluator evaluator)
    {
        if (response is CallSyntax { Function: "cbind" } pair)
        {
            return pair.Arguments.Count == 2
                ? [.. pair.Arguments.Select(column => Named(column, evaluator.Values(column)))]
                : throw new InputException($"'{pair}' should read cbind(successes, failures)");
        }

        bool isBinary = family.Form is ResponseForm.Binary or ResponseForm.Trials;
        return [Named(response, isBinary && evaluator.IsFactor(response) ? Successes(evaluator.Levels(response)) : evaluator.Values(response))];

        Response Named(Syntax syntax, ReadOnlyMemory<double> values) => new(syntax.ToString(), values, evaluator.Frame.Place);

        double[] Successes(Factor factor) =>
            Evaluator.AsTruths(factor) ?? (factor.Levels.Count == 2
                ? Array.ConvertAll(factor.Codes.ToArray(), code => (double)code)
                : throw new InputException($"a Bernoulli response needs two levels, but '{factor.Name}' has {factor.Levels.Count}: {Wording.List(
                    factor.Levels.Take(5).Select((level, code) => $"'{level}' in {evaluator.Frame.Place(factor.Codes.Span.IndexOf(code))}"))}"));
    }

    private static IEnumerable<Term> Special(Syntax special, Evaluator evaluator)
    {
        if (special is CallSyntax offset)
            return [new OffsetTerm(offset.ToString(), evaluator.Values(offset.Only))];

        var bar = (BinarySyntax)((BracketSyntax)special).Inner;
        (TermList effects, TermList groups) = (new(bar.Left, []), new(bar.Right, []));
        if (effects.Specials.Count + groups.Specials.Count > 0 || groups.Terms.Count == 0)
            throw new InputException($"'{special}' should read (effects | group), with columns on both sides of the bar");
        List<FixedTerm> varying = ModelMatrix.Of(effects, evaluator);
        return groups.Terms.Select(term => new GroupTerm(
            Cross(ModelMatrix.Label(groups, term), [.. term.Select(v => evaluator.Levels(groups.Variables[v]))]), varying, bar.Operator == "|"));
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
