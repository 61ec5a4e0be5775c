using Elgm.Data;

namespace Elgm.Formulas;

/// <summary><c>scale(x)</c>: (x − mean) / sd, with the mean and sd of the fitted rows.</summary>
internal static class Standardised
{
    public static ReadOnlyMemory<double> Values(CallSyntax call, Evaluator evaluator)
    {
        Syntax operand = call.Only;
        double[] MeanAndSd()
        {
            NumberColumn x = evaluator.Numbers(operand);
            if (!x.Varies())
                throw new InputException($"'{operand}' is constant, so scale() cannot divide by its sd");
            return evaluator.Conventions.Rules.MeanAndSd(x);
        }

        double[] settled = evaluator.Conventions.Settle($"scale({operand})", MeanAndSd);
        double mean = settled[0];
        double sd = settled[1];
        return evaluator.Map(operand, x => (x - mean) / sd);
    }
}
