using Elgm.Formulas;

namespace Elgm;

/// <summary>
/// A parsed formula. Parsing it first lets <see cref="Table.Read"/> keep only the columns that it needs.
/// </summary>
public sealed class Formula
{
    private Formula(string[] texts, Syntax response, (string Name, Syntax Terms)[] predictors)
    {
        Texts = texts;
        Response = response;
        Predictors = predictors;
    }

    /// <summary>The columns that it names; null if it uses <c>.</c> and so needs them all.</summary>
    public IReadOnlyList<string>? Columns => Names.Contains(NameSyntax.Rest) ? null : Names;

    internal IReadOnlyList<string> Texts { get; }

    internal Syntax Response { get; }

    internal IReadOnlyList<(string Name, Syntax Terms)> Predictors { get; }

    private string[] Names =>
        field ??= [.. Response.Names().Union(Predictors.SelectMany(predictor => predictor.Terms.Names()))];

    /// <summary>Parses text such as <c>y ~ x + (1|g)</c>.</summary>
    /// <param name="text">The response and the first predictor.</param>
    /// <param name="further">
    /// The family's further predictors, such as <c>zi ~ x</c>. One that is left out is an intercept.
    /// </param>
    /// <exception cref="InputException">The text is malformed.</exception>
    public static Formula Parse(string text, params IEnumerable<string> further)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] others = [.. further];
        (Syntax response, Syntax terms) = new Parser(text).Sides();
        return new Formula([text, .. others], response, [("", terms), .. others.Select(ParseFurther)]);
    }

    /// <summary>The text that was parsed, with a semicolon before each further formula.</summary>
    public override string ToString() => string.Join("; ", Texts);

    private static (string Name, Syntax Terms) ParseFurther(string text)
    {
        (Syntax left, Syntax terms) = new Parser(text).Sides();
        if (left is not NameSyntax { Name: not "" } name)
        {
            throw new InputException(
                $"a further formula starts with a predictor's name, as in 'zi ~ x', not with '{left}'"
            );
        }

        return (name.Name, terms);
    }
}
