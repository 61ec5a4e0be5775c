namespace Elgm.Formulas;

/// <summary>What the operators do to numbers. False and true are 0 and 1, and any number but 0 is true.</summary>
internal static class Operators
{
    private static readonly Dictionary<string, Func<double, double>> Prefixes = new()
    {
        ["+"] = x => x,
        ["-"] = x => -x,
        ["!"] = x => x == 0 ? 1 : 0,
    };

    private static readonly Dictionary<string, Func<double, double, double>> Arithmetic = new()
    {
        ["+"] = (a, b) => a + b,
        ["-"] = (a, b) => a - b,
        ["*"] = (a, b) => a * b,
        ["/"] = (a, b) => a / b,
        ["^"] = (a, b) => b == 2 ? a * a : Math.Pow(a, b),
    };

    private static readonly Dictionary<string, Func<double, double, bool>> Logic = new()
    {
        ["<"] = (a, b) => a < b,
        [">"] = (a, b) => a > b,
        ["<="] = (a, b) => a <= b,
        [">="] = (a, b) => a >= b,
        ["=="] = (a, b) => a == b,
        ["!="] = (a, b) => a != b,
        ["&"] = (a, b) => a != 0 && b != 0,
        ["|"] = (a, b) => a != 0 || b != 0,
    };

    public static Func<double, double> Of(UnarySyntax unary) => Prefixes[unary.Operator];

    /// <summary>Null for an operator that only joins terms, as <c>:</c> does.</summary>
    public static Func<double, double, double>? Of(BinarySyntax binary)
    {
        if (Logic.TryGetValue(binary.Operator, out Func<double, double, bool>? test))
            return (a, b) => test(a, b) ? 1 : 0;
        return Arithmetic.GetValueOrDefault(binary.Operator);
    }

    /// <summary>Whether an expression gives false or true.</summary>
    public static bool IsLogical(Syntax syntax) =>
        syntax is UnarySyntax { Operator: "!" }
        || (syntax is BinarySyntax binary && Logic.ContainsKey(binary.Operator));
}
