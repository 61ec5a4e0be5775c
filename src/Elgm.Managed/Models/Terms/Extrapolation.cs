using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>The part of a term at new rows that depends on θ: a new group's effect, or a field between its locations.</summary>
internal abstract class Extrapolation
{
    /// <summary>What each row's slots are multiplied by; empty for one.</summary>
    public virtual ReadOnlyMemory<double> Damping => default;

    /// <summary>For the rows from <paramref name="first"/>, adds the variance given the latent values and, if dense, writes the weights on them.</summary>
    public abstract void AddMoments(int first, Span<double> variances, Panel weights);

    /// <summary>Adds one joint draw for all rows, given the term's latent values.</summary>
    public abstract void AddDraw(Func<double> normal, Span<double> values, Span<double> eta);

    /// <summary>This part multiplied by a factor for each row.</summary>
    public Extrapolation Times(Func<int, double> factor) => new Multiplied(this, factor);

    private sealed class Multiplied(Extrapolation inner, Func<int, double> factor) : Extrapolation
    {
        public override ReadOnlyMemory<double> Damping => inner.Damping;

        public override void AddMoments(int first, Span<double> variances, Panel weights)
        {
            double[] own = new double[variances.Length];
            inner.AddMoments(first, own, weights);
            for (int i = 0; i < own.Length; i++)
            {
                double times = factor(first + i);
                variances[i] += times * times * own[i];
                for (int j = 0; j < weights.Columns; j++)
                    weights[i, j] *= times;
            }
        }

        public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
        {
            double[] own = new double[eta.Length];
            inner.AddDraw(normal, values, own);
            for (int row = 0; row < own.Length; row++)
                eta[row] += factor(row) * own[row];
        }
    }
}

/// <summary>Noise that is independent of the latent values, with a covariance between the rows' points.</summary>
internal sealed class FreshNoise<TPoint>(TPoint[] points, Func<TPoint, TPoint, double> covariance, Backend backend)
    : Extrapolation
    where TPoint : notnull
{
    private (Dictionary<TPoint, int> Places, double[] Root)? _joint;

    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        for (int i = 0; i < variances.Length; i++)
            variances[i] += covariance(points[first + i], points[first + i]);
    }

    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        (Dictionary<TPoint, int> places, double[] root) = _joint ??= Joint();
        double[] noise = new double[places.Count];
        for (int j = 0; j < noise.Length; j++)
            backend.Simd.AddScaled(normal(), root.AsSpan(j * noise.Length + j, noise.Length - j), noise.AsSpan(j));
        for (int row = 0; row < eta.Length; row++)
            eta[row] += places.TryGetValue(points[row], out int place) ? noise[place] : 0;
    }

    private (Dictionary<TPoint, int>, double[]) Joint()
    {
        // A little more variance lets points all but coincide.
        const double Nugget = 1e-10;
        TPoint[] noisy = [.. points.Distinct().Where(point => covariance(point, point) > 0)];
        int count = noisy.Length;
        DenseLimit.Require(count, "joint draws at these new times would have", "ask for summaries, or for fewer times");
        double[] root = SmallMatrix.Vector(count * count, k =>
            covariance(noisy[k % count], noisy[k / count]) * (k % count == k / count ? 1 + Nugget : 1)
        );
        return backend.Dense.TryFactor(new Panel(root, count, count))
            ? (noisy.Index().ToDictionary(entry => entry.Item, entry => entry.Index), root)
            : throw new FitException("the covariance at the new times is not positive definite");
    }
}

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

    public override ReadOnlyMemory<double> Damping => _damping;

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
