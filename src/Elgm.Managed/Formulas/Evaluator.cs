using Elgm.Data;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Formulas;

/// <summary>Works out a formula's variables on the rows of a frame. Each is computed once, and so shared among terms.</summary>
/// <param name="frame">The rows.</param>
/// <param name="conventions">What the fitted rows settled; it is filled in here unless <paramref name="isFitted"/>.</param>
/// <param name="isFitted">Whether these are new rows for a model that has been fitted.</param>
internal sealed class Evaluator(ModelFrame frame, Conventions conventions, bool isFitted = false)
{
    private static readonly string[] Truths = ["FALSE", "TRUE"];

    private static readonly Dictionary<string, Func<double, double>> Elementwise = new()
    {
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = x => x > -1 && x < 1 ? LaneMath.Log1P<Scalar>(x).Sum() : Math.Log(1 + x),
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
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

    private readonly Dictionary<string, ReadOnlyMemory<double>> _numbers = [];
    private readonly Dictionary<string, LevelCodes> _factors = [];

    public ModelFrame Frame => frame;

    public bool IsFitted => isFitted;

    public Conventions Conventions => conventions;

    private LevelCodes InSettledOrder(LevelCodes factor) => isFitted ? factor : conventions.Settle(factor);

    /// <summary>What gives a mesh, graph or matrix, which is read or made only once.</summary>
    public Func<T> Resource<T>(string key, Func<T> make)
        where T : notnull =>
        () =>
            (T)(
                conventions.Resources.GetValueOrDefault($"{typeof(T).Name} {key}")
                ?? (conventions.Resources[$"{typeof(T).Name} {key}"] = make())
            );

    /// <summary>Whether a variable has levels, as text and the results of comparisons do, and not numbers.</summary>
    public bool IsFactor(Syntax syntax) => Remember(conventions.IsFactor, syntax, () => Bare(syntax) switch
            {
                NameSyntax name => Agreed(!conventions.Rules.IsNumeric(frame[name.Name], frame), name),
                CallSyntax { Function: "factor" or "as.factor" or "ordered" } => true,
                var other => IsLogical(other),
            });

    /// <summary>A variable as a factor among the fixed effects, whose levels are those of the fitted rows.</summary>
    public LevelCodes FixedLevels(Syntax syntax)
    {
        LevelCodes factor = Levels(syntax);
        if (isFitted)
            return factor.WithLevels(conventions.Levels[syntax.ToString()], frame.Place);
        factor.RequireLevels("a fixed effect");
        return factor;
    }

    /// <summary>Any variable as a factor, named as it is written.</summary>
    public LevelCodes Levels(Syntax syntax) => Remember(_factors, syntax, () => InSettledOrder(
                Bare(syntax) switch
                {
                    NameSyntax name => conventions.Rules.Levels(frame[name.Name], frame),
                    CallSyntax { Function: "factor" or "as.factor" } call => Levels(call.Only),
                    CallSyntax { Function: "ordered" } call => Ordered(call),
                    var other when IsLogical(other) => AsWords(
                        Column.Numeric("", Values(other)).ToFactor(frame.Shards)
                    ),
                    var other => conventions.Rules.Levels(Column.Numeric("", Values(other)), frame),
                } with
                {
                    Name = syntax.ToString(),
                }
            ));

    /// <summary>A variable as finite numbers, with FALSE and TRUE as 0 and 1.</summary>
    public ReadOnlyMemory<double> Values(Syntax syntax) => Remember(_numbers, syntax, () =>
        {
            ReadOnlyMemory<double> values = Compute(Bare(syntax));
            int row = Numbers.FirstNotFinite(values.Span);
            if (row < 0)
                return values;
            string[] inputs =
                syntax is NameSyntax
                    ? []
                    :
                    [
                        .. syntax
                            .Names()
                            .Distinct()
                            .Select(name => $"{name} is {Wording.Exact(Read(frame[name]).Span[row])}"),
                    ];
            throw new InputException(
                $"'{syntax}' is not finite in {frame.Place(row)}{(inputs.Length > 0 ? $", where {string.Join(" and ", inputs)}" : "")}"
            );
        });

    /// <summary>A variable of numbers or of ISO dates, as times.</summary>
    public Times Times(Syntax syntax)
    {
        bool isDates = isFitted
            ? conventions.Calendars.ContainsKey(syntax.ToString())
            : syntax is NameSyntax name && frame[name.Name].Values.IsEmpty;
        if (!isDates)
            return new(syntax.ToString(), Values(syntax)) { Shards = frame.Shards };
        DateTime[] moments = Calendar.Parse(Levels(syntax), frame.Place);
        return Remember(conventions.Calendars, syntax, () => Calendar.Of(moments)).Count(Levels(syntax), moments) with
        {
            Shards = frame.Shards,
        };
    }

    /// <summary>0 and 1 for a factor whose levels are all spellings of false and true; otherwise null.</summary>
    public static double[]? AsTruths(LevelCodes factor)
    {
        int[] truth =
        [
            .. factor.Levels.Select(level =>
                Array.FindIndex(Truths, known => known.Equals(level, StringComparison.OrdinalIgnoreCase))
            ),
        ];
        return truth.Contains(-1) ? null : Array.ConvertAll(factor.Codes.ToArray(), code => (double)truth[code]);
    }

    private static LevelCodes AsWords(LevelCodes truths) =>
        truths with
        {
            Levels = [.. truths.Levels.Select(level => Truths[level == "0" ? 0 : 1])],
        };

    private static Syntax Bare(Syntax syntax) =>
        syntax switch
        {
            BracketSyntax bracket => Bare(bracket.Inner),
            CallSyntax { Function: "I" } call => Bare(call.Only),
            _ => syntax,
        };

    private static bool IsLogical(Syntax syntax) =>
        syntax is UnarySyntax { Operator: "!" }
        || (syntax is BinarySyntax binary && Logic.ContainsKey(binary.Operator));

    private static T Remember<T>(Dictionary<string, T> known, Syntax syntax, Func<T> compute) =>
        known.TryGetValue(syntax.ToString(), out T? value) ? value : known[syntax.ToString()] = compute();

    private bool Agreed(bool isFactor, Syntax variable) =>
        frame.Shards.Total(isFactor ? 1 : 0) % frame.Shards.Count == 0
            ? isFactor
            : throw new InputException(
                $"'{variable}' is numbers in one shard and levels in another; write factor({variable}) if these are levels"
            );

    private ReadOnlyMemory<double> Compute(Syntax syntax) =>
        syntax switch
        {
            NameSyntax name => Read(frame[name.Name]),
            NumberSyntax number => Enumerable.Repeat(number.Value, frame.Rows).ToArray(),
            UnarySyntax unary => Map(unary.Operand, x => unary.Operator switch
                {
                    "-" => -x,
                    "+" => x,
                    _ => x == 0 ? 1 : 0,
                }),
            BinarySyntax { Operator: "==" or "!=", Right: TextSyntax text } test => Matches(
                test.Left,
                text.Value,
                test.Operator == "=="
            ),
            BinarySyntax binary when Arithmetic.TryGetValue(binary.Operator, out Func<double, double, double>? apply) =>
                Map(binary, apply),
            BinarySyntax binary when Logic.TryGetValue(binary.Operator, out Func<double, double, bool>? test) => Map(
                binary,
                (a, b) => test(a, b) ? 1 : 0
            ),
            CallSyntax { Function: "scale" } call => Standardise(call.Only),
            CallSyntax call when Elementwise.TryGetValue(call.Function, out Func<double, double>? apply) => Map(
                call.Only,
                apply
            ),
            CallSyntax { Function: not ("factor" or "as.factor" or "ordered" or "cbind" or "Surv") } call
                when !SpecialTerms.Includes(call) => throw new InputException(
                $"unknown function '{call.Function}' in '{call}'; {Wording.Suggest(call.Function, ["I", "factor", "ordered", "scale", "cbind", "Surv", .. SpecialTerms.Functions, .. Elementwise.Keys])}"
            ),
            _ => throw new InputException($"'{syntax}' is used where a number is needed"),
        };

    private ReadOnlyMemory<double> Read(Column column) =>
        ColumnType.FirstWord(column) is var row && row < 0
            ? column.Values
            : AsTruths(column.ToFactor()) ?? throw new InputException(ColumnType.NotANumber(column, row, frame.Place));

    private double[] Map(Syntax operand, Func<double, double> apply) =>
        Array.ConvertAll(Values(operand).ToArray(), x => apply(x));

    private double[] Map(BinarySyntax binary, Func<double, double, double> apply)
    {
        double[] result = Values(binary.Left).ToArray();
        ReadOnlySpan<double> right = Values(binary.Right).Span;
        for (int i = 0; i < result.Length; i++)
            result[i] = apply(result[i], right[i]);
        return result;
    }

    /// <summary><c>ordered(x, "low", "high")</c>. A level that is listed and never occurs is left out.</summary>
    private LevelCodes Ordered(CallSyntax call)
    {
        Syntax[] arguments = call.Columns(1, int.MaxValue);
        LevelCodes factor = Levels(arguments[0]);
        string[] order =
        [
            .. arguments.Skip(1).Select(level => level is TextSyntax text ? text.Value : level.ToString()),
        ];
        if (order.Length == 0)
            return factor;
        if (factor.Levels.Except(order).FirstOrDefault() is { } unlisted)
            throw new InputException($"'{call}' does not list the level '{unlisted}'");
        string[] levels = [.. order.Intersect(factor.Levels)];
        return factor with
        {
            Codes = LevelCodes.Recode(factor.Codes.Span, factor.Levels, levels),
            Levels = levels,
            IsOrdered = true,
        };
    }

    private double[] Matches(Syntax variable, string level, bool wanted)
    {
        LevelCodes factor = Levels(variable);
        int code = factor.Levels.ToList().IndexOf(level);
        return code >= 0 || isFitted
            ? Array.ConvertAll(factor.Codes.ToArray(), own => own == code == wanted ? 1.0 : 0)
            : throw new InputException($"'{variable}' is never '{level}'; {Wording.Suggest(level, factor.Levels)}");
    }

    private double[] Standardise(Syntax operand)
    {
        ReadOnlyMemory<double> values = Values(operand);
        double[] settled = conventions.Settle($"scale({operand})", () =>
            frame.Beside(values).Varies()
                ? conventions.Rules.MeanAndSd(frame.Beside(values))
                : throw new InputException($"'{operand}' is constant, so scale() cannot divide by its sd")
        );
        double mean = settled[0];
        double sd = settled[1];
        return Map(operand, x => (x - mean) / sd);
    }
}
