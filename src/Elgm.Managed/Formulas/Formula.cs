using Elgm.Formulas;

namespace Elgm;

/// <summary>A parsed formula. Parsing it first lets <see cref="Table.Read"/> keep only the columns that it needs.</summary>
public sealed class Formula
{
    private readonly string _text;

    private Formula(string text)
    {
        _text = text;
        (Response, Predictor) = new Parser(text).Sides();
        string[] names = [.. Response.Names().Concat(Predictor.Names()).Distinct()];
        Columns = names.Contains(NameSyntax.Rest) ? null : names;
    }

    /// <summary>The columns that it names; null if it uses <c>.</c> and so needs them all.</summary>
    public IReadOnlyList<string>? Columns { get; }

    internal Syntax Response { get; }

    internal Syntax Predictor { get; }

    /// <summary>Parses text such as <c>y ~ x + (1|g)</c>.</summary>
    /// <exception cref="InputException">The text is malformed.</exception>
    public static Formula Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new Formula(text);
    }

    /// <summary>The text that was parsed.</summary>
    public override string ToString() => _text;
}
