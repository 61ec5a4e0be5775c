using Elgm.Formulas;

namespace Elgm;

/// <summary>A parsed formula. Parsing it first lets <see cref="Table.Read"/> keep only the columns that it needs.</summary>
public sealed class Formula
{
    private Formula(string[] texts)
    {
        Texts = texts;
        (Syntax Left, Syntax Right)[] sides = [.. texts.Select(text => new Parser(text).Sides())];
        Response = sides[0].Left;
        Predictors =
        [
            ("", sides[0].Right),
            .. sides
                .Skip(1)
                .Select(side =>
                    side.Left is NameSyntax { Name: not "" } name
                        ? (name.Name, side.Right)
                        : throw new InputException(
                            $"a further formula starts with a predictor's name, as in 'zi ~ x', not with '{side.Left}'"
                        )
                ),
        ];
        string[] names =
        [
            .. Response.Names().Concat(Predictors.SelectMany(predictor => predictor.Terms.Names())).Distinct(),
        ];
        Columns = names.Contains(NameSyntax.Rest) ? null : names;
    }

    /// <summary>The columns that it names; null if it uses <c>.</c> and so needs them all.</summary>
    public IReadOnlyList<string>? Columns { get; }

    internal IReadOnlyList<string> Texts { get; }

    internal Syntax Response { get; }

    internal IReadOnlyList<(string Name, Syntax Terms)> Predictors { get; }

    /// <summary>Parses text such as <c>y ~ x + (1|g)</c>.</summary>
    /// <param name="text">The response and the first predictor.</param>
    /// <param name="further">The family's further predictors, such as <c>zi ~ x</c>. One that is left out is an intercept.</param>
    /// <exception cref="InputException">The text is malformed.</exception>
    public static Formula Parse(string text, params IEnumerable<string> further)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new Formula([text, .. further]);
    }

    /// <summary>The text that was parsed, with a semicolon before each further formula.</summary>
    public override string ToString() => string.Join("; ", Texts);
}
