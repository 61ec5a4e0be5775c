using Elgm.Numerics;

namespace Elgm.Formulas;

/// <summary>The functions of a formula's columns. The terms are in <see cref="SpecialTerms"/>.</summary>
internal static class FunctionCatalogue
{
    public static IReadOnlyDictionary<string, FormulaFunction> ByName { get; } =
        new Dictionary<string, FormulaFunction>
        {
            ["log"] = NumberFunction.Elementwise(Math.Log),
            ["log2"] = NumberFunction.Elementwise(Math.Log2),
            ["log10"] = NumberFunction.Elementwise(Math.Log10),
            ["log1p"] = NumberFunction.Elementwise(Log1P),
            ["exp"] = NumberFunction.Elementwise(Math.Exp),
            ["sqrt"] = NumberFunction.Elementwise(Math.Sqrt),
            ["abs"] = NumberFunction.Elementwise(Math.Abs),
            ["sin"] = NumberFunction.Elementwise(Math.Sin),
            ["cos"] = NumberFunction.Elementwise(Math.Cos),
            ["scale"] = new NumberFunction(Standardised.Values),
            ["factor"] = new FactorFunction(AsFactor.Levels),
            ["as.factor"] = new FactorFunction(AsFactor.Levels),
            ["ordered"] = new FactorFunction(AsOrdered.Levels),
        };

    /// <summary>The function that a variable calls; null if it is not a call of one of these.</summary>
    public static FormulaFunction? Of(Syntax variable) =>
        variable is CallSyntax call ? ByName.GetValueOrDefault(call.Function) : null;

    private static double Log1P(double x) => x is > -1 and < 1 ? LaneMath.Log1P<Scalar>(x).Sum() : Math.Log(1 + x);
}
