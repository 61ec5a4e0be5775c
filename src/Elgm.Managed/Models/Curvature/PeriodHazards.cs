using System.Runtime.CompilerServices;

namespace Elgm.Models;

/// <summary>
/// One thread's Breslow hazards by period, and each row's share of them. The walk through time leaves a few numbers at
/// each row, so that the rest of a pass can follow the design's order, in which its sums stay in the cache.
/// </summary>
internal sealed class PeriodHazards(PeriodTable table)
{
    private readonly Periods _periods = table.Periods;
    private readonly RiskWalk _walk = new(table.Timeline, table.Ties);

    // By subject: r.
    private readonly double[] _risk = new double[table.RowOf.Length];

    // By step: the sum of F₀, or of G₀, from there to the end of its period.
    private readonly double[] _left = new double[table.Timeline.Steps.Length];

    // By period: those sums, and that of the log denominators.
    private readonly double[] _hazards = new double[table.Periods.Count];
    private readonly double[] _squares = new double[table.Periods.Count];
    private readonly double[] _logarithms = new double[table.Periods.Count];

    // By row.
    private readonly Ends[] _ofHazards = new Ends[table.RowOf.Length];
    private readonly Ends[] _ofSquares = new Ends[table.RowOf.Length];

    /// <summary>λ̂.</summary>
    public double Baseline(int period) => (table.Origins[period] - _logarithms[period]) / table.Deaths[period];

    /// <summary>Walks through time at each row's η, and gives the partial likelihood.</summary>
    [MethodImpl(Hot)]
    public double Find(double[] eta)
    {
        int[] rowOf = table.RowOf;
        for (int subject = 0; subject < rowOf.Length; subject++)
            _risk[subject] = eta[rowOf[subject]];
        double value = _walk.Plan(_risk);

        StepSums[] sums = _walk.Sums;
        for (int period = 0; period < _periods.Count; period++)
        {
            double hazard = 0;
            double logarithms = 0;
            for (int s = _periods.Starts[period + 1] - 1; s >= _periods.Starts[period]; s--)
            {
                hazard += sums[s].F0;
                logarithms += sums[s].Logarithms;
                _left[s] = hazard;
            }

            _hazards[period] = hazard;
            _logarithms[period] = logarithms;
        }

        // Under Efron's method, one who dies is partly out of the risk set at that step.
        for (int subject = 0; subject < rowOf.Length; subject++)
        {
            Periods.Stay stay = _periods.Stays[subject];
            _ofHazards[rowOf[subject]] = EndsOf(stay, _risk[subject], stay.Dies ? sums[stay.First].F1 : 0);
        }

        return value;
    }

    /// <summary>Prepares <see cref="LeftOut"/>, after <see cref="Find"/>.</summary>
    [MethodImpl(Hot)]
    public void FindSquares()
    {
        StepSums[] sums = _walk.Sums;
        for (int period = 0; period < _periods.Count; period++)
        {
            double squares = 0;
            for (int s = _periods.Starts[period + 1] - 1; s >= _periods.Starts[period]; s--)
            {
                squares += sums[s].G0;
                _left[s] = squares;
            }

            _squares[period] = squares;
        }

        for (int subject = 0; subject < _risk.Length; subject++)
        {
            Periods.Stay stay = _periods.Stays[subject];
            double absent = stay.Dies ? 2 * sums[stay.First].G1 - sums[stay.First].G2 : 0;
            _ofSquares[table.RowOf[subject]] = EndsOf(stay, _risk[subject] * _risk[subject], absent);
        }
    }

    /// <summary>b: a row's expected deaths in each of its periods, which is its risk times the hazards of its steps there.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<double> Expected(int row, double[] storage)
    {
        (int first, int count, _) = table.Spans[row];
        if (count == 0)
            return [];

        Ends ends = _ofHazards[row];
        Span<double> b = storage.AsSpan(0, count);
        ReadOnlySpan<double> hazards = _hazards.AsSpan(first, b.Length);
        for (int k = 1; k < b.Length; k++)
            b[k] = ends.Factor * hazards[k];
        b[0] = ends.Factor * ends.InFirst;
        b[^1] -= ends.Factor * ends.AfterLast;
        return b;
    }

    /// <summary>
    /// A row's share of tr(ΣR), for R the curvature that periods leave out. Its own entry of R is Σ p² − b²/n over a
    /// period's deaths, and matters only in the periods where it joins and leaves.
    /// </summary>
    [MethodImpl(Inline)]
    public double LeftOut(int row, ReadOnlySpan<double> b, ReadOnlySpan<double> variances)
    {
        if (b.IsEmpty)
            return 0;

        Ends ends = _ofSquares[row];
        int first = table.Spans[row].First;
        int last = first + b.Length - 1;
        double inLast = (first == last ? ends.InFirst : _squares[last]) - ends.AfterLast;
        double ofLast = (ends.Factor * inLast - b[^1] * b[^1] / table.Deaths[last]) * variances[^1];
        if (first == last)
            return ofLast;
        return ofLast + (ends.Factor * ends.InFirst - b[0] * b[0] / table.Deaths[first]) * variances[0];
    }

    [MethodImpl(Inline)]
    private Ends EndsOf(Periods.Stay stay, double factor, double absent)
    {
        if (stay.IsEmpty)
            return default;
        bool leavesEarly = stay.End < _left.Length && _periods.OfStep[stay.End] == _periods.OfStep[stay.End - 1];
        return new(factor, _left[stay.First] - absent, leavesEarly ? _left[stay.End] : 0);
    }

    /// <summary>What a row needs beside the sums over whole periods.</summary>
    /// <param name="Factor">Its risk, or the square of that.</param>
    /// <param name="InFirst">The sum from its first step to the end of that period.</param>
    /// <param name="AfterLast">The sum over the steps of its last period that come after it has left.</param>
    private readonly record struct Ends(double Factor, double InFirst, double AfterLast);
}
