namespace Elgm.Formulas;

/// <summary>The kinds of censoring, as R's survival package names them.</summary>
internal enum SurvType
{
    Right,
    Left,
    Counting,
    Interval,
    Interval2,
}

/// <summary>The arguments of <c>Surv(time, time2, event, type)</c>, matched as R matches them.</summary>
/// <param name="Type">The kind of censoring.</param>
/// <param name="Entry">When each subject came to be watched; null for the very start.</param>
/// <param name="Time">The time, or the lower end of an interval.</param>
/// <param name="Upper">The upper end of an interval; null for the other types.</param>
/// <param name="Event">Null for <c>interval2</c>, and where every time is an event.</param>
internal sealed record SurvCall(SurvType Type, Syntax? Entry, Syntax Time, Syntax? Upper, Syntax? Event)
{
    private static readonly string[] Positions = ["time", "time2", "event"];

    /// <summary>The columns whose gaps are the open ends of intervals, and so drop no row.</summary>
    public IEnumerable<string> OpenEnded
    {
        get
        {
            Syntax?[] ends = Type == SurvType.Interval2 ? [Time, Upper] : [Upper];
            return ends.OfType<NameSyntax>().Select(end => end.Name);
        }
    }

    public static SurvCall Of(CallSyntax call)
    {
        Syntax[] given = Match(call);
        Syntax? entry = call.Column("entry");
        SurvType type = TypeOf(call, given.Length);
        return (type, given) switch
        {
            (SurvType.Right, [var time]) => new(type, entry, time, null, null),
            (SurvType.Right or SurvType.Left or SurvType.Counting, [var time, var status]) => new(
                type,
                entry,
                time,
                null,
                status
            ),
            (SurvType.Right or SurvType.Left or SurvType.Counting, [_, _, _]) when entry is not null =>
                throw new InputException($"'{call}' has two entry times"),
            (SurvType.Right or SurvType.Left or SurvType.Counting, [var start, var time, var status]) => new(
                type,
                start,
                time,
                null,
                status
            ),
            (SurvType.Interval, [var lower, var upper, var status]) => new(type, entry, lower, upper, status),
            (SurvType.Interval2, [var lower, var upper]) => new(type, entry, lower, upper, null),
            _ => throw new InputException($"the type in '{call}' needs {Needs(type)}"),
        };
    }

    /// <summary>Named arguments take their places first, and the others fill what is left in order.</summary>
    private static Syntax[] Match(CallSyntax call)
    {
        Syntax?[] places = Array.ConvertAll(Positions, call.Column);
        int free = places.Count(place => place is null);
        foreach (Syntax argument in call.Columns(0, free, [.. Positions, "type", "entry"]))
            places[Array.IndexOf(places, null)] = argument;
        if (places[0] is null)
            throw new InputException($"'{call}' has no time; write Surv(time, event)");
        return [.. places.OfType<Syntax>()];
    }

    private static SurvType TypeOf(CallSyntax call, int columns) =>
        call.Text("type") switch
        {
            null => columns == 3 ? SurvType.Counting : SurvType.Right,
            "right" => SurvType.Right,
            "left" => SurvType.Left,
            "counting" => SurvType.Counting,
            "interval" => SurvType.Interval,
            "interval2" => SurvType.Interval2,
            _ => throw new InputException(
                $"the type in '{call}' must be \"right\", \"left\", \"counting\", \"interval\" or \"interval2\""
            ),
        };

    private static string Needs(SurvType type) =>
        type switch
        {
            SurvType.Interval => "a lower and an upper column, and an event",
            SurvType.Interval2 => "a lower and an upper column, and no more",
            _ => "a time and an event",
        };
}
