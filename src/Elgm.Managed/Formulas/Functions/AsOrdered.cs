using Elgm.Data;

namespace Elgm.Formulas;

/// <summary><c>ordered(x, "low", "high")</c>. A level that is listed and never occurs is left out.</summary>
internal static class AsOrdered
{
    public static LevelCodes Levels(CallSyntax call, Evaluator evaluator)
    {
        Syntax[] arguments = call.Columns(1, int.MaxValue);
        LevelCodes factor = evaluator.Levels(arguments[0]);
        string[] order = Array.ConvertAll(arguments[1..], level => level is TextSyntax text ? text.Value : $"{level}");
        if (order.Length == 0)
            return factor;
        if (factor.Levels.Except(order).FirstOrDefault() is { } unlisted)
            throw new InputException($"'{call}' does not list the level '{unlisted}'");

        string[] levels = [.. order.Intersect(factor.Levels)];
        int[] codes = LevelCodes.Recode(factor.Codes.Span, factor.Levels, levels);
        return factor with { Codes = codes, Levels = levels, IsOrdered = true };
    }
}
