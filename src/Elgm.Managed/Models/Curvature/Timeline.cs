namespace Elgm.Models;

/// <summary>
/// Survival data as a walk back through each stratum's time. Subjects are numbered in the order that they join the risk
/// set. At each step some join, some leave, and the last few to have joined die.
/// </summary>
internal sealed class Timeline
{
    public Timeline(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> stop,
        ReadOnlySpan<double> died,
        ReadOnlySpan<int> strata,
        ReadOnlySpan<double> weights
    )
    {
        int n = stop.Length;
        var keys = new (int Stratum, double Before, bool Died, int Row)[n];
        for (int row = 0; row < n; row++)
            keys[row] = (strata.IsEmpty ? 0 : strata[row], -stop[row], died[row] > 0, row);
        Array.Sort(keys);
        RowOf = Array.ConvertAll(keys, key => key.Row);
        Weights = new double[n];
        for (int subject = 0; subject < n; subject++)
            Weights[subject] = weights.IsEmpty ? 1 : weights[RowOf[subject]];

        var exits = new (int Stratum, double Before, int Subject)[start.Length];
        for (int subject = 0; subject < exits.Length; subject++)
            exits[subject] = (keys[subject].Stratum, -start[RowOf[subject]], subject);
        Array.Sort(exits);
        Leavers = Array.ConvertAll(exits, exit => exit.Subject);

        var steps = new List<Step>();
        for (int subject = 0, first = 0, left = 0, deaths = 0; subject < n; subject++)
        {
            (int stratum, double before, bool dies, _) = keys[subject];
            if (stratum != keys[first].Stratum)
                (first, left) = (subject, Math.Min(subject, exits.Length));
            deaths = dies ? deaths + 1 : 0;
            if (!dies || (subject + 1 < n && keys[subject + 1] with { Row = 0 } == (stratum, before, true, 0)))
                continue;

            // At risk at t means start < t ≤ stop.
            while (left < exits.Length && exits[left].Stratum == stratum && exits[left].Before <= before)
                left++;
            steps.Add(
                new Step(first, subject + 1, left, deaths, Numbers.Mean(Weights.AsSpan(subject + 1 - deaths, deaths)))
            );
            deaths = 0;
        }

        Steps = [.. steps];
    }

    /// <summary>Each subject's row of the data.</summary>
    public int[] RowOf { get; }

    /// <summary>Each subject's case weight.</summary>
    public double[] Weights { get; }

    /// <summary>The subjects in the order that they leave; empty without start times. A stratum has the same stretch of both orders.</summary>
    public int[] Leavers { get; }

    public Step[] Steps { get; }

    /// <summary>One time at which there are deaths.</summary>
    /// <param name="First">The stratum's first subject.</param>
    /// <param name="Joined">How many subjects have joined by now, those of earlier strata too.</param>
    /// <param name="Left">How many of <see cref="Leavers"/> have left by now.</param>
    /// <param name="Deaths">The number of deaths.</param>
    /// <param name="Weight">Their mean weight, which each of their denominators has.</param>
    internal readonly record struct Step(int First, int Joined, int Left, int Deaths, double Weight);
}
