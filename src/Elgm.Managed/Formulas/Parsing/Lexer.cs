using System.Text.RegularExpressions;

namespace Elgm.Formulas;

internal enum TokenKind
{
    Name,
    Number,
    Text,
    Symbol,
    End,
}

/// <summary>A token and where it starts. The text of a quoted one is without its quotes.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Position);

/// <summary>Splits a formula into R's tokens.</summary>
internal static partial class Lexer
{
    private static readonly string[] Symbols =
    [
        "||",
        "<=",
        ">=",
        "==",
        "!=",
        "%in%",
        .. "~+-*/:^()|,=<>&!".Select(symbol => symbol.ToString()),
    ];

    public static bool IsNameLetter(char letter) => char.IsLetterOrDigit(letter) || letter is '.' or '_';

    public static List<Token> Split(string formula)
    {
        var tokens = new List<Token>();
        for (int at = 0; at < formula.Length; )
        {
            if (char.IsWhiteSpace(formula[at]))
            {
                at++;
                continue;
            }

            (Token token, int length) = Next(formula, at);
            tokens.Add(token);
            at += length;
        }

        tokens.Add(new(TokenKind.End, "", formula.Length));
        return tokens;
    }

    /// <summary>The refusal of a formula, pointing at a place in it.</summary>
    public static InputException Malformed(string formula, int position, string problem)
    {
        const int Context = 60;
        string shown = formula[Math.Max(0, position - Context)..Math.Min(formula.Length, position + Context)]
            .ReplaceLineEndings(" ");
        return new($"{problem} at character {position + 1} of the formula '{shown}'");
    }

    private static (Token Token, int Length) Next(string formula, int at)
    {
        char first = formula[at];
        if (first is '`' or '"' or '\'')
        {
            int close = formula.IndexOf(first, at + 1);
            return close > 0
                ? (new(first == '`' ? TokenKind.Name : TokenKind.Text, formula[(at + 1)..close], at), close + 1 - at)
                : throw Malformed(formula, at, $"the {first} is never closed");
        }

        if (Number().Match(formula, at) is { Success: true } number)
            return (new(TokenKind.Number, number.Value, at), number.Length);
        if (IsNameLetter(first))
        {
            string name = string.Concat(formula.Skip(at).TakeWhile(IsNameLetter));
            return (new(TokenKind.Name, name, at), name.Length);
        }

        if (Array.Find(Symbols, known => formula.AsSpan(at).StartsWith(known)) is { } symbol)
            return (new(TokenKind.Symbol, symbol, at), symbol.Length);
        throw Malformed(
            formula,
            at,
            $"unexpected '{first}' (a column name with such a character goes in `backquotes`)"
        );
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")]
    private static partial Regex Number();
}
