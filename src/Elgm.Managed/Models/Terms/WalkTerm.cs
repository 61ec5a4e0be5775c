using Elgm.Algebra;

namespace Elgm.Models;

/// <summary><c>rw1(t)</c> and <c>rw2(t)</c>: a scaled random walk on the distinct times, which sums to zero.</summary>
internal sealed class WalkTerm(string name, Times times, int order, bool isCyclic, double? period)
    : StructuredTerm(name, times.Values.Length)
{
    private readonly Times _times = times;

    public override IReadOnlyList<EffectSet> Effects => field ??= [new(Label, [.. Walk.Knots.Select(_times.Label)])];

    public override IReadOnlyList<Slot> Slots =>
        field ??= [new(0, Array.ConvertAll(_times.Values.ToArray(), time => Array.BinarySearch(Walk.Knots, time)))];

    public Walk Walk => field ??= Build();

    public override IEnumerable<string> Warnings => Doubts;

    protected override StructureMatrix Structure => Walk.Structure;

    private string[] Doubts { get; init; } = [];

    public static WalkTerm Read(ITermCall call, int order)
    {
        call.Expect(columns: 1, "cyclic", "period");
        Times times = call.Times();
        if (call.IsText("period"))
            return OverSpan(call, times, order);

        double? period = call.Number("period");
        return new(call.Label, times, order, call.Flag("cyclic") || period is not null, period)
        {
            Doubts = period is { } steps ? DoubtsOfPeriod(times, steps) : [],
        };
    }

    /// <summary>
    /// Between knots the walk is interpolated. Beyond them it goes on from its last value and, for the second order,
    /// its last slope.
    /// </summary>
    public override Projection Project(LatentTerm rows)
    {
        Position[] positions = Array.ConvertAll(((WalkTerm)rows)._times.Values.ToArray(), Locate);
        int[] before = Array.ConvertAll(positions, at => at.Knot);
        int[] after = Array.ConvertAll(before, knot => (knot + 1) % Walk.Knots.Length);
        double[] shares = Array.ConvertAll(positions, at => order == 1 ? Math.Clamp(at.Share, 0, 1) : at.Share);
        Slot[] slots = [new(0, before, Array.ConvertAll(shares, share => 1 - share)), new(0, after, shares)];
        if (Array.TrueForAll(positions, at => Covariance(at, at) == 0))
            return new Projection(slots);

        Extrapolation Steps(double[] hyperparameters, Backend backend)
        {
            double scale = hyperparameters[0] * hyperparameters[0] / Structure.Multiplier;
            return new FreshNoise<Position>(positions, (a, b) => scale * Covariance(a, b), backend);
        }

        return new Projection(slots, Steps);
    }

    internal override void Validate() => _ = Walk;

    /// <summary>A period such as "1 year". The dates may run over many cycles.</summary>
    private static WalkTerm OverSpan(ITermCall call, Times times, int order)
    {
        if (times.Step is not { } step)
        {
            throw new InputException(
                $"'{times.Name}' holds numbers and not dates, so the period in '{call}' must be a number"
            );
        }

        double period = step.StepsIn(call.Text("period")!);
        Times inCycle = times with { Column = times.Column.Select(time => step.PlaceInCycle(time, period)) };
        return new(call.Label, inCycle, order, isCyclic: true, period);
    }

    /// <summary>A number is easily meant in days where the dates are counted in weeks.</summary>
    private static string[] DoubtsOfPeriod(Times times, double period)
    {
        if (times.Step is not { Days: not 1 } step || step.IsUsualCycle(period))
            return [];
        return
        [
            $"'{times.Name}' is counted in steps of {step.Words}, so period = {Wording.Exact(period)} is "
                + $"{Wording.Rounded(period * step.Days)} days; write a span such as period = \"1 year\" to be sure",
        ];
    }

    private Walk Build()
    {
        double[] knots = _times.Column.Distinct();
        if (knots.Length <= (isCyclic ? 2 : order))
        {
            throw new InputException(
                $"'{_times.Name}' has {Wording.Count(knots.Length, "distinct value")}, "
                    + $"too few for a {(isCyclic ? "cyclic " : "")}random walk of order {order}"
            );
        }

        double span = knots[^1] - knots[0];
        if (period <= span)
        {
            string advice = _times.Step is { } step
                ? $" steps of {step.Words}; "
                    + "for dates over more than one cycle, write a span such as period = \"1 year\""
                : "; reduce it to one cycle first";
            throw new InputException(
                $"the period is {Wording.Exact(period.Value)}, but '{_times.Name}' spans {Wording.Exact(span)}{advice}"
            );
        }

        double[] gaps = [.. knots.Zip(knots.Skip(1), (earlier, later) => later - earlier).Order()];
        double medianGap = gaps[(gaps.Length - 1) / 2];
        var walk = new Walk(order, knots, isCyclic ? period ?? span + medianGap : null);
        if (walk.IsTooStiff)
        {
            throw new InputException(
                $"the values of '{_times.Name}' are too close for a random walk, {Wording.Rounded(gaps[0])} apart "
                    + $"in a span of {Wording.Rounded(span)}; round them, or use s({_times.Name})"
            );
        }

        return walk;
    }

    private Position Locate(double time)
    {
        double[] knots = Walk.Knots;
        if (Walk.Period is { } cycle)
            time -= cycle * Math.Floor((time - knots[0]) / cycle);
        int found = Array.BinarySearch(knots, time);
        int lastGap = knots.Length - (isCyclic ? 1 : 2);
        int knot = Math.Clamp(found >= 0 ? found : ~found - 1, 0, lastGap);
        return new(knot, found == knot + 1 ? 1 : (time - knots[knot]) / Walk.Unit / Walk.Gap(knot));
    }

    /// <summary>
    /// The unscaled covariance of two times given the knots' values. Within a gap the first order is a Brownian bridge
    /// and the second is straight. Beyond the knots it is that of whole steps of the last gap, continued between them.
    /// </summary>
    private double Covariance(Position a, Position b)
    {
        if (a.Knot != b.Knot)
            return 0;

        double gap = Walk.Gap(a.Knot);
        double low = Math.Min(a.Share, b.Share);
        double high = Math.Max(a.Share, b.Share);
        if (low >= 0 && high <= 1)
            return order == 1 ? gap * low * (1 - high) : 0;
        if (low <= 1 && high >= 0)
            return 0;

        // Both are beyond the same end, by so many gaps.
        double near = low > 1 ? low - 1 : -high;
        double far = low > 1 ? high - 1 : -low;
        return order == 1 ? gap * near : Math.Pow(gap, 3) * near * (near + 1) * (3 * far - near + 1) / 6;
    }

    /// <summary>A time, as a share of the way from a knot to the next.</summary>
    private readonly record struct Position(int Knot, double Share);
}
