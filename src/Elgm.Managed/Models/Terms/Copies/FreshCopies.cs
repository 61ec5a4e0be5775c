using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A copy of a term that is d steps from the nearest fitted one is ρᵈ times that, plus √(1 − ρ²ᵈ) times a draw from the
/// prior. A new replicate is all prior.
/// </summary>
internal sealed class FreshCopies : Extrapolation
{
    private readonly PriorGaussian _prior;
    private readonly double _rho;
    private readonly double[] _damping;
    private readonly (int Column, double Value)[][] _rows;

    // The rows of each series of new copies, by their steps outward.
    private readonly (bool IsNew, IGrouping<double, int>[] Steps)[] _series;

    public FreshCopies(
        LatentPrior prior,
        double[] hyperparameters,
        double rho,
        IReadOnlyList<Slot> slots,
        CopyPlace[] places,
        Backend backend
    )
    {
        (_rho, _damping) = (
            rho,
            Array.ConvertAll(places, place => place.Nearest < 0 ? 0 : Math.Pow(rho, Math.Abs(place.Beyond)))
        );
        _rows =
        [
            .. places.Select(
                (_, row) =>
                    slots
                        .Select(slot => (slot.ColumnAt(row), slot.Values.IsEmpty ? 1 : slot.Values.Span[row]))
                        .Where(entry => entry.Item1 >= 0)
                        .ToArray()
            ),
        ];
        _prior = new(
            prior,
            hyperparameters,
            backend,
            _rows.SelectMany(row => row.SelectMany(_ => row, (a, b) => (a.Column, b.Column)))
        );
        double Step(int row) => places[row].Nearest < 0 ? places[row].Beyond : Math.Abs(places[row].Beyond);
        _series =
        [
            .. Enumerable
                .Range(0, places.Length)
                .Where(row => places[row] is not { Nearest: >= 0, Beyond: 0 })
                .GroupBy(
                    row => places[row].Nearest,
                    (nearest, rows) => (nearest < 0, rows.OrderBy(Step).GroupBy(Step).ToArray())
                ),
        ];
    }

    public override double[] Damping(int slot) => _damping;

    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        for (int i = 0; i < variances.Length; i++)
        {
            (int Column, double Value)[] row = _rows[first + i];
            variances[i] +=
                (1 - Math.Pow(_damping[first + i], 2))
                * row.Sum(a => row.Sum(b => a.Value * b.Value * _prior.Covariance(a.Column, b.Column)));
        }
    }

    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        foreach ((bool isNew, IGrouping<double, int>[] steps) in _series)
        {
            double[]? fresh = null;
            for (int k = 0; k < steps.Length; k++)
            {
                double kept = k == 0 && isNew ? 0 : Math.Pow(_rho, steps[k].Key - (k == 0 ? 0 : steps[k - 1].Key));
                double[] next = Array.ConvertAll(_prior.Draw(normal), value => Math.Sqrt(1 - kept * kept) * value);
                double[] current = fresh = fresh is null ? next : next.Plus(kept, fresh);
                foreach (int row in steps[k])
                    eta[row] += _rows[row].Sum(entry => entry.Value * current[entry.Column]);
            }
        }
    }
}
