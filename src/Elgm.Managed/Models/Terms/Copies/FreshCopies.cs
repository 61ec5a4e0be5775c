using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A copy of a term at a new time is a weighted sum of the fitted copies on each side, plus a share of a draw from the
/// prior. A new replicate is all prior.
/// </summary>
internal sealed class FreshCopies : Extrapolation
{
    private readonly PriorGaussian _prior;
    private readonly double _rho;
    private readonly int _slots;
    private readonly CopyPlace[] _places;
    private readonly Bridge[] _bridges;

    // Each row's entries in the inner term.
    private readonly (int Column, double Value)[][] _rows;

    // For each stretch between fitted copies, the rows at each of its new times, ascending.
    private readonly int[][][] _stretches;

    public FreshCopies(
        LatentPrior prior,
        double[] hyperparameters,
        double rho,
        IReadOnlyList<Slot> slots,
        CopyPlace[] places,
        Backend backend
    )
    {
        _rho = rho;
        _slots = slots.Count;
        _places = places;
        _bridges = Array.ConvertAll(places, place => Bridge.Of(rho, place.Before.Distance, place.After.Distance));
        _rows = [.. Enumerable.Range(0, places.Length).Select(row => EntriesOf(slots, row))];
        _stretches = StretchesOf(places);

        IEnumerable<(int, int)> pairs = from row in _rows from a in row from b in row select (a.Column, b.Column);
        _prior = new PriorGaussian(prior, hyperparameters, backend, pairs);
    }

    /// <summary>The inner term's slots come first at the copy before, and then at the copy after.</summary>
    public override double[] Damping(int slot) =>
        Array.ConvertAll(_bridges, bridge => slot < _slots ? bridge.OfBefore : bridge.OfAfter);

    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        for (int i = 0; i < variances.Length; i++)
        {
            (int Column, double Value)[] row = _rows[first + i];
            double whole = row.Sum(a => row.Sum(b => a.Value * b.Value * _prior.Covariance(a.Column, b.Column)));
            variances[i] += _bridges[first + i].Variance * whole;
        }
    }

    /// <summary>
    /// What the fitted copies leave is zero at them, so each new time bridges the last one and that zero.
    /// </summary>
    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        foreach (int[][] stretch in _stretches)
        {
            double[]? previous = null;
            for (int k = 0; k < stretch.Length; k++)
            {
                CopyPlace place = _places[stretch[k][0]];
                double since = k == 0 ? place.Before.Distance : place.Time - _places[stretch[k - 1][0]].Time;
                var bridge = Bridge.Of(_rho, since, place.After.Distance);
                double[] fresh = Array.ConvertAll(_prior.Draw(normal), value => Math.Sqrt(bridge.Variance) * value);
                double[] current = previous is null ? fresh : fresh.Plus(bridge.OfBefore, previous);
                foreach (int row in stretch[k])
                    eta[row] += _rows[row].Sum(entry => entry.Value * current[entry.Column]);
                previous = current;
            }
        }
    }

    private static (int Column, double Value)[] EntriesOf(IReadOnlyList<Slot> slots, int row) =>
        [
            .. from slot in slots
            where slot.ColumnAt(row) != Slot.None
            select (slot.ColumnAt(row), slot.Values.IsEmpty ? 1 : slot.Values.Span[row]),
        ];

    private static int[][][] StretchesOf(CopyPlace[] places)
    {
        int[][] ByTime(IEnumerable<int> rows) =>
            [.. rows.GroupBy(row => places[row].Time).OrderBy(same => same.Key).Select(same => same.ToArray())];

        IEnumerable<int> fresh = Enumerable.Range(0, places.Length).Where(row => !places[row].IsFitted);
        return [.. fresh.GroupBy(row => (places[row].Series, places[row].Before.Copy)).Select(ByTime)];
    }

    /// <summary>An AR(1) of unit variance at one time, given its values on each side.</summary>
    private readonly record struct Bridge(double OfBefore, double OfAfter, double Variance)
    {
        /// <summary>
        /// With r and s the correlations with each side, the mean is (r(1 − s²) before + s(1 − r²) after) / (1 − r²s²).
        /// </summary>
        public static Bridge Of(double rho, double since, double until)
        {
            double r = Math.Pow(rho, since);
            double s = Math.Pow(rho, until);
            double leftByBefore = (1 - r) * (1 + r);
            double leftByAfter = (1 - s) * (1 + s);
            double across = (1 - r * s) * (1 + r * s);
            return new(r * leftByAfter / across, s * leftByBefore / across, leftByBefore * leftByAfter / across);
        }
    }
}
