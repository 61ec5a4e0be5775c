namespace Elgm.Models;

/// <summary>
/// Survival data as a walk back through each stratum's time. Subjects are numbered in the order that they join the risk
/// set. At each step some join, some leave, and the last few to have joined die.
/// </summary>
/// <param name="RowOf">Each subject's row of the data.</param>
/// <param name="Weights">Each subject's case weight.</param>
/// <param name="Leavers">
/// The subjects in the order that they leave; empty without start times. A stratum has the same stretch of both orders.
/// </param>
/// <param name="Steps">The times at which there are deaths.</param>
internal sealed record Timeline(int[] RowOf, double[] Weights, int[] Leavers, Timeline.Step[] Steps)
{
    /// <summary>The starts, the strata and the weights may be empty.</summary>
    public static Timeline Of(
        ReadOnlySpan<double> start,
        ReadOnlySpan<double> stop,
        ReadOnlySpan<double> died,
        ReadOnlySpan<int> strata,
        ReadOnlySpan<double> weights,
        bool weightsAreCounts
    )
    {
        var joins = new Passage[stop.Length];
        for (int row = 0; row < joins.Length; row++)
            joins[row] = new(strata.IsEmpty ? 0 : strata[row], stop[row], died[row] > 0, row);
        Array.Sort(joins);
        int[] rowOf = Array.ConvertAll(joins, join => join.Index);

        double[] bySubject = new double[joins.Length];
        for (int subject = 0; subject < bySubject.Length; subject++)
            bySubject[subject] = weights.IsEmpty ? 1 : weights[rowOf[subject]];

        var exits = new Passage[start.Length];
        for (int subject = 0; subject < exits.Length; subject++)
            exits[subject] = new(joins[subject].Stratum, start[rowOf[subject]], Dies: false, subject);
        Array.Sort(exits);

        Step[] steps = FindSteps(joins, exits, bySubject, weightsAreCounts);
        return new(rowOf, bySubject, Array.ConvertAll(exits, exit => exit.Index), steps);
    }

    private static Step[] FindSteps(Passage[] joins, Passage[] exits, double[] weights, bool areCounts)
    {
        var steps = new List<Step>();
        int first = 0;
        int left = 0;
        int deaths = 0;
        for (int subject = 0; subject < joins.Length; subject++)
        {
            Passage now = joins[subject];
            if (now.Stratum != joins[first].Stratum)
            {
                first = subject;
                left = Math.Min(subject, exits.Length);
            }

            if (!now.Dies)
                continue;
            deaths++;
            int joined = subject + 1;
            if (joined < joins.Length && joins[joined].IsTiedWith(now))
                continue;

            // At risk at t means start < t ≤ stop.
            while (left < exits.Length && exits[left].Stratum == now.Stratum && exits[left].Time >= now.Time)
                left++;
            double total = Numbers.Total(weights.AsSpan(joined - deaths, deaths));
            double denominators = areCounts ? total : deaths;
            steps.Add(new Step(first, joined, left, deaths, denominators, total / denominators));
            deaths = 0;
        }

        return [.. steps];
    }

    /// <summary>One time at which there are deaths.</summary>
    /// <param name="First">The stratum's first subject.</param>
    /// <param name="Joined">How many subjects have joined by now, those of earlier strata too.</param>
    /// <param name="Left">How many of <see cref="Leavers"/> have left by now.</param>
    /// <param name="Deaths">The number of deaths.</param>
    /// <param name="Denominators">
    /// One for each death; where all weights are whole, for each death that they count.
    /// </param>
    /// <param name="Weight">Each denominator's share of the deaths' weight.</param>
    internal readonly record struct Step(
        int First,
        int Joined,
        int Left,
        int Deaths,
        double Denominators,
        double Weight
    )
    {
        /// <summary>The dying are the subjects from this one up to <see cref="Joined"/>.</summary>
        public int FirstDying => Joined - Deaths;
    }

    /// <summary>Someone joins or leaves. These sort by stratum, back in time, and with the dying last.</summary>
    private readonly record struct Passage(int Stratum, double Time, bool Dies, int Index) : IComparable<Passage>
    {
        public bool IsTiedWith(Passage other) => Stratum == other.Stratum && Time == other.Time && Dies == other.Dies;

        public int CompareTo(Passage other)
        {
            if (Stratum != other.Stratum)
                return Stratum.CompareTo(other.Stratum);
            if (Time != other.Time)
                return other.Time.CompareTo(Time);
            return Dies != other.Dies ? Dies.CompareTo(other.Dies) : Index.CompareTo(other.Index);
        }
    }
}
