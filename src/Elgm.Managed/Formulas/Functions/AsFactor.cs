using Elgm.Data;

namespace Elgm.Formulas;

/// <summary><c>factor(x)</c>: any variable as levels.</summary>
internal static class AsFactor
{
    public static LevelCodes Levels(CallSyntax call, Evaluator evaluator) => evaluator.Levels(call.Only);
}
