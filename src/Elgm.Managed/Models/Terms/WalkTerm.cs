namespace Elgm.Models;

/// <summary><c>rw1(t)</c> and <c>rw2(t)</c>: a scaled random walk on the distinct times, which sums to zero.</summary>
internal sealed class WalkTerm(string name, Times times, int order, bool isCyclic, double? period)
    : StructuredTerm(name, times.Values.Length)
{
    private readonly Times _times = times;

    public override IReadOnlyList<EffectSet> Effects => field ??= [new(Label, [.. Walk.Knots.Select(_times.Label)])];

    public override IReadOnlyList<Slot> Slots =>
        field ??= [new(0, Array.ConvertAll(_times.Values.ToArray(), time => Array.BinarySearch(Walk.Knots, time)))];

    protected override StructureMatrix Structure => Walk.Structure;

    public Walk Walk => field ??= Build();

    /// <summary>Between knots the walk is interpolated, and beyond them it goes on from its last value and, for the second order, its last slope.</summary>
    public override Projection Project(LatentTerm rows)
    {
        Position[] positions = Array.ConvertAll(((WalkTerm)rows)._times.Values.ToArray(), Locate);
        double[] share = Array.ConvertAll(positions, at => order == 1 ? Math.Clamp(at.Share, 0, 1) : at.Share);
        Slot[] slots =
        [
            new(0, Array.ConvertAll(positions, at => at.Knot), Array.ConvertAll(share, right => 1 - right)),
            new(0, Array.ConvertAll(positions, at => (at.Knot + 1) % Walk.Knots.Length), share),
        ];
        return new(
            slots,
            Array.TrueForAll(positions, at => Covariance(at, at) == 0)
                ? null
                : (hyperparameters, backend) =>
                    new FreshNoise<Position>(
                        positions,
                        (a, b) => hyperparameters[0] * hyperparameters[0] / Structure.Multiplier * Covariance(a, b),
                        backend
                    )
        );
    }

    internal override void Validate() => _ = Walk;

    private Walk Build()
    {
        double[] knots = _times.Shards.Union(_times.Values.ToArray());
        if (knots.Length <= (isCyclic ? 2 : order))
            throw new InputException(
                $"'{_times.Name}' has {Wording.Count(knots.Length, "distinct value")}, too few for a {(isCyclic ? "cyclic " : "")}random walk of order {order}"
            );
        if (period <= knots[^1] - knots[0])
            throw new InputException(
                $"the period is {Wording.Exact(period.Value)}, but '{_times.Name}' spans {Wording.Exact(knots[^1] - knots[0])}; reduce it to one cycle first"
            );
        double[] gaps = [.. knots.Zip(knots.Skip(1), (a, b) => b - a).Order()];
        var walk = new Walk(
            order,
            knots,
            isCyclic ? period ?? knots[^1] - knots[0] + gaps[(gaps.Length - 1) / 2] : null
        );
        return walk.IsTooStiff
            ? throw new InputException(
                $"the values of '{_times.Name}' are too close for a random walk, {Wording.Rounded(gaps[0])} apart in a span of {Wording.Rounded(knots[^1] - knots[0])}; round them, or use s({_times.Name})"
            )
            : walk;
    }

    private Position Locate(double time)
    {
        double[] knots = Walk.Knots;
        if (Walk.Period is { } cycle)
            time -= cycle * Math.Floor((time - knots[0]) / cycle);
        int found = Array.BinarySearch(knots, time),
            knot = Math.Clamp(found >= 0 ? found : ~found - 1, 0, knots.Length - (isCyclic ? 1 : 2));
        return new(knot, found == knot + 1 ? 1 : (time - knots[knot]) / Walk.Unit / Walk.Gap(knot));
    }

    /// <summary>
    /// The unscaled covariance of two times given the knots' values. Within a gap the first order is a Brownian bridge and
    /// the second is straight. Beyond the knots it is that of whole steps of the last gap, continued between them.
    /// </summary>
    private double Covariance(Position a, Position b)
    {
        (double gap, double low, double high) = (
            Walk.Gap(a.Knot),
            Math.Min(a.Share, b.Share),
            Math.Max(a.Share, b.Share)
        );
        (double near, double far) =
            low > 1 ? (low - 1, high - 1)
            : high < 0 ? (-high, -low)
            : (0, 0);
        return a.Knot != b.Knot ? 0
            : order == 2 ? Math.Pow(gap, 3) * near * (near + 1) * (3 * far - near + 1) / 6
            : low >= 0 && high <= 1 ? gap * low * (1 - high)
            : gap * near;
    }

    /// <summary>A time, as a share of the way from a knot to the next.</summary>
    private readonly record struct Position(int Knot, double Share);
}
