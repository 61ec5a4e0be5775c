using Elgm.Data;

namespace Elgm.Formulas;

/// <summary>A function that a formula may apply to its columns, by the kind of thing that it gives.</summary>
internal abstract record FormulaFunction;

/// <summary>Gives a number for each row.</summary>
internal sealed record NumberFunction(Func<CallSyntax, Evaluator, ReadOnlyMemory<double>> Values) : FormulaFunction
{
    /// <summary>A function of one number.</summary>
    public static NumberFunction Elementwise(Func<double, double> function) =>
        new((call, evaluator) => evaluator.Map(call.Only, function));
}

/// <summary>Gives a level for each row.</summary>
internal sealed record FactorFunction(Func<CallSyntax, Evaluator, LevelCodes> Levels) : FormulaFunction;
