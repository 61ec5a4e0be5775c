using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// Works out a formula's variables on the rows of a frame. Each is computed once, and so shared among terms.
/// </summary>
/// <param name="frame">The rows.</param>
/// <param name="conventions">
/// What the fitted rows settled; it is filled in here unless <paramref name="isFitted"/>.
/// </param>
/// <param name="isFitted">Whether these are new rows for a model that has been fitted.</param>
internal sealed class Evaluator(ModelFrame frame, Conventions conventions, bool isFitted = false)
{
    private static readonly string[] Truths = ["FALSE", "TRUE"];

    private readonly Dictionary<string, ReadOnlyMemory<double>> _numbers = [];
    private readonly Dictionary<string, LevelCodes> _factors = [];

    public ModelFrame Frame => frame;

    public bool IsFitted => isFitted;

    public Conventions Conventions => conventions;

    /// <summary>What was taken for granted so far.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What has looked like a slip so far.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>0 and 1 for a factor whose levels are all spellings of false and true; otherwise null.</summary>
    public static double[]? AsTruths(LevelCodes factor)
    {
        static int TruthOf(string level) =>
            Array.FindIndex(Truths, known => known.Equals(level, StringComparison.OrdinalIgnoreCase));

        int[] truths = [.. factor.Levels.Select(TruthOf)];
        return truths.Contains(-1) ? null : Array.ConvertAll(factor.Codes.ToArray(), code => (double)truths[code]);
    }

    /// <summary>Whether a variable has levels, as text and the results of comparisons do, and not numbers.</summary>
    public bool IsFactor(Syntax variable) => Remember(conventions.IsFactor, variable, HasLevels);

    /// <summary>Any variable as a factor, named as it is written.</summary>
    public LevelCodes Levels(Syntax variable) => Remember(_factors, variable, SettledLevels);

    /// <summary>A variable as a factor among the fixed effects, whose levels are those of the fitted rows.</summary>
    public LevelCodes FixedLevels(Syntax variable)
    {
        LevelCodes factor = Levels(variable);
        if (isFitted)
            return factor.WithLevels(conventions.Levels[variable.ToString()], frame.Place);
        factor.RequireLevels("a fixed effect");
        if (variable is NameSyntax && factor.Levels.All(level => Calendar.TryParse(level) is not null))
        {
            Warnings.Add(
                $"'{variable}' holds dates, and is fitted as a factor with {factor.Levels.Count} levels; "
                    + $"write factor({variable}) if that is meant, or rw2({variable}) for a trend"
            );
        }

        return factor;
    }

    /// <summary>A variable as finite numbers, with FALSE and TRUE as 0 and 1.</summary>
    public ReadOnlyMemory<double> Values(Syntax variable) => Remember(_numbers, variable, FiniteValues);

    /// <summary>The same, as a column that can be summarised.</summary>
    public NumberColumn Numbers(Syntax variable) => frame.Beside(Values(variable));

    /// <summary>A function of each of a variable's numbers.</summary>
    public double[] Map(Syntax operand, Func<double, double> function) =>
        Array.ConvertAll(Values(operand).ToArray(), function.Invoke);

    /// <summary>A function of each row's numbers in two variables.</summary>
    public double[] Map(Syntax left, Syntax right, Func<double, double, double> function)
    {
        double[] result = Values(left).ToArray();
        ReadOnlySpan<double> second = Values(right).Span;
        for (int row = 0; row < result.Length; row++)
            result[row] = function(result[row], second[row]);
        return result;
    }

    /// <summary>A variable of numbers or of ISO dates, as times.</summary>
    public Times Times(Syntax variable)
    {
        string name = variable.ToString();
        bool isDates = isFitted
            ? conventions.Calendars.ContainsKey(name)
            : variable is NameSyntax column && frame[column.Name].Values.IsEmpty;
        Times times = isDates ? Dates(variable) : new Times(name, Numbers(variable));
        if (times.Step is { } step)
            Notes.Add($"'{name}' is counted in steps of {step.Words}");
        else if (!isFitted)
            Warnings.AddRange(CalendarCodes.Warnings(name, times.Column));
        return times with { FillsGaps = conventions.Rules.FillsGaps };
    }

    /// <summary>A variable without its brackets and <c>I()</c>.</summary>
    private static Syntax Bare(Syntax syntax) =>
        syntax switch
        {
            BracketSyntax bracket => Bare(bracket.Inner),
            CallSyntax { Function: "I" } call => Bare(call.Only),
            _ => syntax,
        };

    private static T Remember<T>(Dictionary<string, T> known, Syntax variable, Func<Syntax, T> compute)
    {
        string key = variable.ToString();
        return known.TryGetValue(key, out T? value) ? value : known[key] = compute(variable);
    }

    private static InputException NotNumbers(Syntax syntax)
    {
        string[] functions = ["I", "cbind", "Surv", .. SpecialTerms.Functions, .. FunctionCatalogue.ByName.Keys];
        if (syntax is CallSyntax call && !functions.Contains(call.Function))
            return new($"unknown function '{call.Function}' in '{call}'; {Wording.Suggest(call.Function, functions)}");
        return new($"'{syntax}' is used where a number is needed");
    }

    private Times Dates(Syntax variable)
    {
        LevelCodes dates = Levels(variable);
        DateTime[] moments = Calendar.Parse(dates, frame.Place);
        return Remember(conventions.Calendars, variable, _ => Calendar.Of(moments)).Count(dates, moments);
    }

    private bool HasLevels(Syntax variable)
    {
        Syntax bare = Bare(variable);
        if (bare is not NameSyntax name)
            return Operators.IsLogical(bare) || FunctionCatalogue.Of(bare) is FactorFunction;

        bool isFactor = !conventions.Rules.IsNumeric(frame[name.Name], frame);
        if (frame.Beside(new[] { isFactor ? 1.0 : 0 }).Varies())
        {
            throw new InputException(
                $"'{name}' is numbers in one shard and levels in another; write factor({name}) if these are levels"
            );
        }

        return isFactor;
    }

    private LevelCodes SettledLevels(Syntax variable)
    {
        LevelCodes factor = ComputeLevels(Bare(variable)) with { Name = variable.ToString() };
        if (isFitted)
            return factor;
        WarnOfLookalikes(factor);
        return conventions.Settle(factor);
    }

    private void WarnOfLookalikes(LevelCodes factor)
    {
        static string Quote(string[] alike) => string.Join(" and ", alike.Select(level => $"'{level}'"));

        string[] sets = [.. Labels.Lookalikes(factor.Levels).Select(Quote)];
        if (sets.Length > 0)
        {
            Warnings.Add(
                $"'{factor.Name}' has levels that differ only in case, spacing or punctuation, "
                    + $"and they are kept apart: {Wording.List(sets)}"
            );
        }
    }

    private LevelCodes ComputeLevels(Syntax syntax)
    {
        if (syntax is NameSyntax name)
            return conventions.Rules.Levels(frame[name.Name], frame);
        if (FunctionCatalogue.Of(syntax) is FactorFunction function)
            return function.Levels((CallSyntax)syntax, this);

        var numbers = Column.Numeric("", Values(syntax));
        if (!Operators.IsLogical(syntax))
            return conventions.Rules.Levels(numbers, frame);
        LevelCodes truths = frame.LevelsOf(numbers);
        return truths with { Levels = [.. truths.Levels.Select(level => Truths[level == "0" ? 0 : 1])] };
    }

    private ReadOnlyMemory<double> FiniteValues(Syntax variable)
    {
        ReadOnlyMemory<double> values = Compute(Bare(variable));
        int row = Elgm.Numbers.FirstNotFinite(values.Span);
        if (row < 0)
            return values;

        string problem = $"'{variable}' is not finite in {frame.Place(row)}";
        string[] columns = variable is NameSyntax ? [] : [.. variable.Names().Distinct()];
        IEnumerable<string> inputs = columns.Select(name => $"{name} is {Wording.Exact(Read(frame[name]).Span[row])}");
        throw new InputException(columns.Length == 0 ? problem : $"{problem}, where {string.Join(" and ", inputs)}");
    }

    private ReadOnlyMemory<double> Compute(Syntax syntax) =>
        syntax switch
        {
            NameSyntax name => Read(frame[name.Name]),
            NumberSyntax number => Enumerable.Repeat(number.Value, frame.Rows).ToArray(),
            UnarySyntax unary => Map(unary.Operand, Operators.Of(unary)),
            BinarySyntax { Operator: "==" or "!=", Right: TextSyntax level } test => Matches(test, level.Value),
            BinarySyntax binary when Operators.Of(binary) is { } operation => Map(binary.Left, binary.Right, operation),
            CallSyntax call when FunctionCatalogue.Of(call) is NumberFunction function => function.Values(call, this),
            _ => throw NotNumbers(syntax),
        };

    private ReadOnlyMemory<double> Read(Column column)
    {
        int firstWord = ColumnType.FirstWord(column);
        if (firstWord < 0)
            return column.Values;
        return AsTruths(column.ToFactor())
            ?? throw new InputException(ColumnType.NotANumber(column, firstWord, frame.Place));
    }

    /// <summary><c>f == "a"</c> or <c>f != "a"</c>.</summary>
    private double[] Matches(BinarySyntax test, string level)
    {
        LevelCodes factor = Levels(test.Left);
        int code = Labels.Match([level], factor.Levels)[0];
        if (code < 0 && !isFitted)
            throw new InputException($"'{test.Left}' is never '{level}'; {Wording.Suggest(level, factor.Levels)}");

        double ifEqual = test.Operator == "==" ? 1 : 0;
        return Array.ConvertAll(factor.Codes.ToArray(), own => own == code ? ifEqual : 1 - ifEqual);
    }
}
