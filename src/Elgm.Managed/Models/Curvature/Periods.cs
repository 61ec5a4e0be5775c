namespace Elgm.Models;

/// <summary>
/// A <see cref="Timeline"/>'s steps in runs over which the risk set changes little, and the steps at which each subject is
/// at risk.
/// </summary>
/// <param name="Starts">Each period's first step, and then the number of steps.</param>
/// <param name="OfStep">Each step's period.</param>
/// <param name="Stays">For each subject, its steps.</param>
internal sealed record Periods(int[] Starts, int[] OfStep, Periods.Stay[] Stays)
{
    public int Count => Starts.Length - 1;

    /// <summary>The error in log p(y | θ) grows with the change that is allowed, and with the number of strata.</summary>
    public static double UsualChange(Timeline timeline) =>
        Wording.Round(0.2 / Math.Cbrt(timeline.Steps.DistinctBy(step => step.First).Count()));

    /// <param name="timeline">The steps.</param>
    /// <param name="change">
    /// The share of a risk set that may join or leave within a period. Small sets, which cost little, get half of that.
    /// </param>
    public static Periods Of(Timeline timeline, double change)
    {
        const int SmallShareOfStratum = 16;
        Timeline.Step[] steps = timeline.Steps;
        Dictionary<int, int> largest = steps
            .AggregateBy(step => step.First, 0, (most, step) => Math.Max(most, AtRisk(timeline, step)))
            .ToDictionary();

        List<int> starts = [];
        int[] ofStep = new int[steps.Length];
        for (int s = 0; s < steps.Length; s++)
        {
            Timeline.Step first = steps[s == 0 ? 0 : starts[^1]];
            int atRisk = AtRisk(timeline, first);
            double allowed = change * atRisk / (atRisk * (long)SmallShareOfStratum < largest[first.First] ? 2 : 1);
            int moved = steps[s].Joined - first.Joined + steps[s].Left - first.Left;
            if (s == 0 || steps[s].First != first.First || moved > allowed)
                starts.Add(s);
            ofStep[s] = starts.Count - 1;
        }

        return new([.. starts, steps.Length], ofStep, StaysOf(timeline));
    }

    private static int AtRisk(Timeline timeline, Timeline.Step step) =>
        step.Joined - (timeline.Leavers.Length > 0 ? step.Left : step.First);

    private static Stay[] StaysOf(Timeline timeline)
    {
        Timeline.Step[] steps = timeline.Steps;
        var stays = new Stay[timeline.RowOf.Length];
        int stratumEnd = steps.Length;
        for (int s = steps.Length - 1; s >= 0; s--)
        {
            bool opensStratum = s == 0 || steps[s - 1].First != steps[s].First;
            for (
                int subject = opensStratum ? steps[s].First : steps[s - 1].Joined;
                subject < steps[s].Joined;
                subject++
            )
                stays[subject] = new(s, stratumEnd, Dies: subject >= steps[s].FirstDying);
            if (opensStratum)
                stratumEnd = s;
        }

        for (int s = 0; s < steps.Length && timeline.Leavers.Length > 0; s++)
        {
            bool opensStratum = s == 0 || steps[s - 1].First != steps[s].First;
            foreach (
                int subject in timeline.Leavers.AsSpan(
                    (opensStratum ? steps[s].First : steps[s - 1].Left)..steps[s].Left
                )
            )
                stays[subject] = stays[subject] with { End = Math.Min(s, stays[subject].End) };
        }

        return stays;
    }

    /// <summary>A subject is at risk from one step up to another, and perhaps dies at the first.</summary>
    internal readonly record struct Stay(int First, int End, bool Dies)
    {
        public bool IsEmpty => End <= First;
    }
}
