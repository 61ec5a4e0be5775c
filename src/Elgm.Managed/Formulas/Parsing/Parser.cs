using System.Globalization;

namespace Elgm.Formulas;

/// <summary>Parses a formula by precedence climbing, with R's precedences.</summary>
internal sealed class Parser(string formula)
{
    // Both keep the recursion over a formula well within a thread's stack.
    private const int MostTokens = 4000;
    private const int MostNesting = 100;

    // The precedences of the prefixes, among those in Precedence.
    private const int Negation = 3;
    private const int Sign = 9;

    private readonly List<Token> _tokens = Lexer.Split(formula);
    private int _next;
    private int _depth;

    private Token Ahead => _tokens[_next];

    /// <summary>The two sides of <c>response ~ predictor</c>.</summary>
    public (Syntax Response, Syntax Predictor) Sides()
    {
        if (_tokens.Count > MostTokens)
        {
            throw new InputException(
                $"the formula has {Wording.Count(_tokens.Count, "token")} and the limit is {MostTokens}; "
                    + "'.' stands for all other columns"
            );
        }

        if (!_tokens.Exists(token => token is { Kind: TokenKind.Symbol, Text: "~" }))
            throw new InputException($"the formula '{formula}' has no ~; it should read like 'y ~ x + (1|group)'");
        Syntax response = Expression(0);
        Expect("~");
        Syntax predictor = Expression(0);
        return Ahead.Kind == TokenKind.End ? (response, predictor) : throw Unexpected("an operator such as +");
    }

    private static int Precedence(Token token) =>
        token.Kind != TokenKind.Symbol
            ? -1
            : token.Text switch
            {
                "|" or "||" => 1,
                "&" => 2,
                "<" or ">" or "<=" or ">=" or "==" or "!=" => 4,
                "+" or "-" => 5,
                "*" or "/" => 6,
                "%in%" => 7,
                ":" => 8,
                "^" => 10,
                _ => -1,
            };

    /// <summary>An expression whose operators all bind more tightly than <paramref name="floor"/>.</summary>
    private Syntax Expression(int floor)
    {
        if (++_depth > MostNesting)
            throw Lexer.Malformed(formula, Ahead.Position, $"the nesting is more than {MostNesting} deep");
        Syntax left = Operand();
        while (Precedence(Ahead) is var precedence && precedence > floor)
        {
            string symbol = _tokens[_next++].Text;
            left = new BinarySyntax(left, symbol, Expression(symbol == "^" ? precedence - 1 : precedence));
        }

        _depth--;
        return left;
    }

    private Syntax Operand()
    {
        bool isValue = Ahead.Kind is TokenKind.Name or TokenKind.Number or TokenKind.Text;
        if (!isValue && Ahead is not { Kind: TokenKind.Symbol, Text: "+" or "-" or "!" or "(" })
            throw Unexpected("a column, a number or (");
        Token token = _tokens[_next++];
        switch (token)
        {
            case { Kind: TokenKind.Number }:
                return new NumberSyntax(double.Parse(token.Text, CultureInfo.InvariantCulture));
            case { Kind: TokenKind.Text }:
                return new TextSyntax(token.Text);
            case { Kind: TokenKind.Name }:
                return Accept("(") ? new CallSyntax(token.Text, Arguments()) : new NameSyntax(token.Text);
            case { Text: "(" }:
                Syntax inner = Expression(0);
                Expect(")");
                return new BracketSyntax(inner);
            default:
                return new UnarySyntax(token.Text, Expression(token.Text == "!" ? Negation : Sign));
        }
    }

    private List<Syntax> Arguments()
    {
        var arguments = new List<Syntax>();
        if (Accept(")"))
            return arguments;
        do
        {
            Syntax argument = Expression(0);
            arguments.Add(
                argument is NameSyntax name && Accept("=") ? new OptionSyntax(name.Name, Expression(0)) : argument
            );
        } while (Accept(","));
        Expect(")");
        return arguments;
    }

    private bool Accept(string symbol)
    {
        bool found = Ahead.Kind == TokenKind.Symbol && Ahead.Text == symbol;
        _next += found ? 1 : 0;
        return found;
    }

    private void Expect(string symbol)
    {
        if (!Accept(symbol))
            throw Unexpected(symbol);
    }

    private InputException Unexpected(string expected) =>
        Lexer.Malformed(
            formula,
            Ahead.Position,
            $"expected {expected} but found {(Ahead.Kind == TokenKind.End ? "the end" : $"'{Ahead.Text}'")}"
        );
}
