using System.Collections.Immutable;
using System.Diagnostics;
using Elgm.Models;
using Product = System.Collections.Immutable.ImmutableSortedSet<int>;

namespace Elgm.Formulas;

/// <summary>
/// A predictor multiplied out by the rules of Wilkinson and Rogers, as R applies them. A term is a product of
/// variables, each known by its place in <see cref="Variables"/>.
/// </summary>
internal sealed class TermList
{
    private static readonly IEqualityComparer<Product> SameVariables = EqualityComparer<Product>.Create(
        (a, b) => a!.SetEquals(b!),
        product => product.Aggregate(0, HashCode.Combine)
    );

    private readonly List<Syntax> _variables = [];
    private readonly Dictionary<string, int> _places = [];
    private readonly IReadOnlyList<string> _rest;

    private TermList(IReadOnlyList<string> rest) => _rest = rest;

    /// <summary>In the order of their first mention.</summary>
    public IReadOnlyList<Syntax> Variables => _variables;

    /// <summary>The ordinary terms: main effects, then two-way interactions, and so on.</summary>
    public IReadOnlyList<Product> Terms { get; private set; } = [];

    /// <summary>The terms that are not fixed effects: offsets, strata and latent terms.</summary>
    public IReadOnlyList<Syntax> Specials { get; private set; } = [];

    public bool HasIntercept { get; private set; } = true;

    /// <param name="predictor">The right-hand side of a formula, or one side of a bar.</param>
    /// <param name="rest">The columns that <c>.</c> stands for.</param>
    public static TermList Of(Syntax predictor, IReadOnlyList<string> rest)
    {
        var list = new TermList(rest);
        list.Separate(list.Expand(predictor, adding: true));
        return list;
    }

    /// <summary>A term as it is written, such as <c>a:b</c>.</summary>
    public string Label(IEnumerable<int> term) => string.Join(':', term.Select(v => _variables[v]));

    /// <summary>Any calls of <c>weights()</c>.</summary>
    public IEnumerable<Syntax> Weights => Specials.Where(special => special is CallSyntax { Function: "weights" });

    /// <summary>Strata and weights belong to the likelihood, and so have no part in a prediction.</summary>
    public IEnumerable<Syntax> SpecialsUsed(bool whenFitting) =>
        Specials.Where(special => whenFitting || special is not CallSyntax { Function: "strata" or "weights" });

    /// <summary>The columns that the remaining terms mention.</summary>
    public IEnumerable<string> Names(bool whenFitting)
    {
        IEnumerable<Syntax> ordinary = Terms.SelectMany(term => term).Select(v => _variables[v]);
        return ordinary.Concat(SpecialsUsed(whenFitting)).SelectMany(variable => variable.Names());
    }

    private static List<Product> Join(IEnumerable<Product> terms)
    {
        List<Product> distinct = [.. terms.Distinct(SameVariables).Take(ModelStructure.MostCoefficients + 1)];
        return distinct.Count <= ModelStructure.MostCoefficients
            ? distinct
            : throw new InputException(
                $"the formula multiplies out to more than {ModelStructure.MostCoefficients} terms"
            );
    }

    private static IEnumerable<Product> Cross(List<Product> left, List<Product> right) =>
        left.SelectMany(a => right.Select(a.Union));

    private static Product Together(List<Product> terms) => [.. terms.SelectMany(term => term)];

    private void Separate(List<Product> all)
    {
        List<Product> ordinary = [];
        List<Syntax> specials = [];
        foreach (Product term in all.OrderBy(term => term.Count))
        {
            Syntax? special = term.Select(v => _variables[v]).FirstOrDefault(SpecialTerms.Includes);
            if (special is null)
                ordinary.Add(term);
            else if (term.Count == 1)
                specials.Add(special);
            else
                throw new InputException($"'{special}' cannot be part of an interaction; add it to the formula with +");
        }

        Terms = ordinary;
        Specials = specials;
    }

    private List<Product> Expand(Syntax syntax, bool adding)
    {
        switch (syntax)
        {
            case NumberSyntax { Value: 0 or 1 } number:
                HasIntercept = (number.Value == 1) == adding;
                return [];
            case NameSyntax { Name: NameSyntax.Rest }:
                return Join(_rest.Select(name => Variable(new NameSyntax(name))));
            case NameSyntax or CallSyntax:
            case BracketSyntax when SpecialTerms.Includes(syntax):
                return [Variable(syntax)];
            case BracketSyntax bracket:
                return Expand(bracket.Inner, adding);
            case UnarySyntax { Operator: "+" } plus:
                return Expand(plus.Operand, adding);
            case UnarySyntax { Operator: "-" } minus:
                Expand(minus.Operand, !adding);
                return [];
            case BinarySyntax { Operator: "^" } power:
                return Power(power, adding);
            case BinarySyntax { Operator: "+" or "-" or ":" or "*" or "/" or "%in%" } binary:
                return Combine(binary, adding);
            case BinarySyntax { IsBar: true }:
                throw new InputException(
                    $"a group term needs brackets of its own, as in y ~ x + (1|g), but the formula has '{syntax}'"
                );
            default:
                throw new InputException(
                    $"'{syntax}' is not a term; "
                        + "arithmetic in a formula goes inside I(), and an odd column name in `backquotes`"
                );
        }
    }

    private List<Product> Combine(BinarySyntax binary, bool adding)
    {
        List<Product> left = Expand(binary.Left, adding);
        List<Product> right = Expand(binary.Right, adding != (binary.Operator == "-"));
        if (binary.Operator is not ("+" or "-") && (left.Count == 0 || right.Count == 0))
        {
            throw new InputException(
                $"each side of {binary.Operator} must name a column in '{binary}'; "
                    + "arithmetic in a formula goes inside I()"
            );
        }

        return Join(
            binary.Operator switch
            {
                "+" => left.Concat(right),
                "-" => left.Except(right, SameVariables),
                ":" => Cross(left, right),
                "*" => left.Concat(right).Concat(Cross(left, right)),
                "/" => left.Concat(Cross([Together(left)], right)),
                "%in%" => Cross(left, [Together(right)]),
                _ => throw new UnreachableException(),
            }
        );
    }

    private List<Product> Power(BinarySyntax power, bool adding)
    {
        List<Product> basis = Expand(power.Left, adding);
        if (power.Right is not NumberSyntax { Value: >= 1 and var degree } || !double.IsInteger(degree))
        {
            throw new InputException(
                $"the power in '{power}' must be a positive whole number; arithmetic in a formula goes inside I()"
            );
        }

        // R reads x^2 as x, which is never what its author meant.
        if (basis.Count < 2)
        {
            throw new InputException(
                $"'{power}' crosses a term with itself, which adds nothing; for a power, write I({power})"
            );
        }

        List<Product> result = basis;
        for (int order = 1; order < Math.Min(degree, basis.Count); order++)
            result = Join(Cross(basis, result));
        return result;
    }

    private Product Variable(Syntax syntax)
    {
        if (_places.TryAdd(syntax.ToString(), _variables.Count))
            _variables.Add(syntax);
        return ImmutableSortedSet.Create(_places[syntax.ToString()]);
    }
}
