using System.Runtime.CompilerServices;

namespace Elgm.Models;

internal enum MoveKind
{
    Join,
    Leave,
    Deaths,

    /// <summary>
    /// A subject leaves because the epoch is over; nothing more is read from the running sums over the risk set.
    /// </summary>
    Retire,

    /// <summary>Every running sum returns to zero.</summary>
    Reset,
}

/// <summary>A subject's move, or the step whose deaths are due.</summary>
internal readonly record struct Move(MoveKind Kind, int Index);

/// <summary>
/// A step's sums over its d deaths. Death l has the denominator n = A − fD, where A is the risk set's total, D that of
/// the dying, and f is l/d under Efron's method and 0 under Breslow's. Fₖ is Σ fᵏ/n and Gₖ is Σ fᵏ/n²,
/// both times the denominators' weight. So are the logarithms, Σ log n, which count the stratum's largest η back in.
/// </summary>
internal record struct StepSums(
    double A,
    double D,
    double F0,
    double F1,
    double G0,
    double G1,
    double G2,
    double Logarithms
);

/// <summary>
/// The moves that take running sums through a <see cref="Timeline"/> at given risks. Running sums are differenced, so
/// they lose digits when the risk set's total has been far from its present size. The walk then starts a new epoch:
/// everyone retires, the sums are reset, and those at risk join again.
/// </summary>
internal sealed class RiskWalk(Timeline timeline, Ties ties)
{
    // A fall in the total costs its square in digits, and a rise its first power: about seven of sixteen either way.
    private const double LargestFall = 3e3;
    private const double LargestRise = 1e7;

    private readonly List<int> _members = [];
    private readonly bool[] _gone = new bool[timeline.RowOf.Length];

    public List<Move> Moves { get; } = [];

    public StepSums[] Sums { get; } = new StepSums[timeline.Steps.Length];

    /// <summary>
    /// How many denominators from number l on are taken as one, and the share f of the dying that it leaves out.
    /// </summary>
    [MethodImpl(Inline)]
    public (double Count, double Share) Denominator(Timeline.Step step, double l)
    {
        double remaining = step.Denominators - l;
        if (ties == Ties.Breslow)
            return (remaining, 0);

        // A weight may count millions of deaths. Neighbours within a hundredth of each other are taken at their middle.
        double count = step.Denominators == step.Deaths ? 1 : Math.Ceiling(remaining / 100);
        return (count, (l + (count - 1) / 2) / step.Denominators);
    }

    /// <summary>
    /// Plans the moves and gives ℓ. In: each subject's η. Out: its risk, weight · exp η, over the largest in its
    /// stratum.
    /// </summary>
    [MethodImpl(Hot)]
    public double Plan(double[] risk)
    {
        Moves.Clear();
        Array.Clear(_gone);
        Timeline.Step[] steps = timeline.Steps;
        double value = 0;
        int from = 0;
        while (from < steps.Length)
        {
            int to = from + 1;
            while (to < steps.Length && steps[to].First == steps[from].First)
                to++;
            value += FindRisks(steps.AsSpan(from..to), risk, out double top);
            value += PlanStratum(from, to, risk);
            for (int s = from; s < to; s++)
                Sums[s].Logarithms += steps[s].Denominators * steps[s].Weight * top;
            from = to;
        }

        return value;
    }

    /// <summary>Turns one stratum's η into risks, and gives its Σ weight · (η − the largest) over the deaths.</summary>
    [MethodImpl(Hot)]
    private double FindRisks(ReadOnlySpan<Timeline.Step> steps, double[] risk, out double top)
    {
        int first = steps[0].First;
        int end = steps[^1].Joined;
        top = double.NegativeInfinity;
        foreach (double eta in risk.AsSpan(first..end))
            top = Math.Max(top, eta);

        double value = 0;
        foreach (Timeline.Step step in steps)
        {
            for (int subject = step.FirstDying; subject < step.Joined; subject++)
                value += timeline.Weights[subject] * (risk[subject] - top);
        }

        for (int subject = first; subject < end; subject++)
            risk[subject] = timeline.Weights[subject] * Math.Exp(risk[subject] - top);
        return value;
    }

    /// <summary>Plans the steps of one stratum, and gives their −Σ weight · log denominator.</summary>
    [MethodImpl(Hot)]
    private double PlanStratum(int from, int to, double[] risk)
    {
        int joined = timeline.Steps[from].First;
        int left = Math.Min(joined, timeline.Leavers.Length);
        double value = 0;
        double total = 0;
        double highest = 0;
        double lowest = double.PositiveInfinity;
        _members.Clear();
        for (int s = from; s < to; s++)
        {
            Timeline.Step step = timeline.Steps[s];
            for (; left < step.Left; left++)
            {
                int subject = timeline.Leavers[left];
                _gone[subject] = true;
                if (subject >= joined)
                    continue;
                Moves.Add(new(MoveKind.Leave, subject));
                total -= risk[subject];
            }

            // The newcomers stay out of an epoch that they would end.
            double incoming = 0;
            for (int subject = joined; subject < step.Joined; subject++)
                incoming += _gone[subject] ? 0 : risk[subject];
            if ((total + incoming) * LargestFall < highest || total + incoming > lowest * LargestRise)
            {
                total = Restart(risk);
                highest = 0;
                lowest = double.PositiveInfinity;
            }

            for (; joined < step.Joined; joined++)
                total += _gone[joined] ? 0 : Join(joined, risk);
            highest = Math.Max(highest, total);
            lowest = Math.Min(lowest, total);
            Moves.Add(new(MoveKind.Deaths, s));
            value += Die(risk.AsSpan(step.FirstDying..step.Joined), total, step, ref Sums[s]);
        }

        Retire();
        return value;
    }

    [MethodImpl(Inline)]
    private double Join(int subject, double[] risk)
    {
        Moves.Add(new(MoveKind.Join, subject));
        _members.Add(subject);
        return risk[subject];
    }

    private double Restart(double[] risk)
    {
        Retire();
        double total = 0;
        foreach (int subject in _members)
        {
            Moves.Add(new(MoveKind.Join, subject));
            total += risk[subject];
        }

        return total;
    }

    private void Retire()
    {
        int kept = 0;
        for (int k = 0; k < _members.Count; k++)
        {
            int subject = _members[k];
            if (_gone[subject])
                continue;
            _members[kept++] = subject;
            Moves.Add(new(MoveKind.Retire, subject));
        }

        _members.RemoveRange(kept, _members.Count - kept);
        Moves.Add(new(MoveKind.Reset, 0));
    }

    /// <summary>−Σ weight · log denominator over a step's deaths.</summary>
    [MethodImpl(Inline)]
    private double Die(ReadOnlySpan<double> dying, double total, Timeline.Step step, ref StepSums sums)
    {
        sums = new() { A = total, D = Numbers.Total(dying) };
        for (double l = 0; l < step.Denominators; )
        {
            (double count, double f) = Denominator(step, l);
            l += count;
            double weight = count * step.Weight;
            double denominator = total - f * sums.D;
            double inverse = weight / denominator;
            double square = inverse / denominator;
            sums.Logarithms += weight * Math.Log(denominator);
            sums.F0 += inverse;
            sums.F1 += f * inverse;
            sums.G0 += square;
            sums.G1 += f * square;
            sums.G2 += f * f * square;
        }

        return double.IsFinite(sums.G0) ? -sums.Logarithms : double.NaN;
    }
}
