using Elgm.Algebra;
using Elgm.Design;
using Elgm.Latent;
using Elgm.Results;

namespace Elgm.Predicting;

/// <summary>A predictor at new rows, or the sum of several: its moments under one node's Gaussian, and its draws.</summary>
internal sealed class PredictorSum
{
    private readonly Backend _backend;
    private readonly RowOrder _order;
    private readonly DesignMatrix _reported, _inBasis;
    private readonly double[] _offset;
    private readonly (Projection Projection, Placement Place)[] _rest;

    // With a dense field, rows are written out in full over these latent values, which ascend.
    private readonly int[] _support = [];
    private readonly Lazy<SparseRows> _rows;
    private CrossProduct? _product;

    public PredictorSum(int rows, IReadOnlyList<NewPredictor> parts, Backend backend)
    {
        (_backend, _order) = (backend, RowOrder.Of(rows, [.. parts.SelectMany(part => part.Slots)], merge: false));
        _reported = new DesignMatrix(_order, parts.SelectMany(part => part.Slots).Select(_order.Arrange));
        _inBasis = new DesignMatrix(_order, parts.SelectMany(part => part.InBasis(_order, new BlockScratch(backend.Simd))));
        _offset = parts.Where(part => !part.Offset.IsEmpty).Aggregate(new double[rows], (sum, part) => sum.Plus(1, part.Offset.ToArray()));
        _rest = [.. parts.SelectMany(part => part.Terms).Where(term => term.Projection.Rest is not null)];
        _rows = new(() => new SparseRows(_inBasis, Supernodes.Invert(_order.Target.ToArray())));
        if (!Array.Exists(_rest, term => term.Projection.IsDense))
            return;
        IEnumerable<int> sparse = _inBasis.Bundles.SelectMany(bundle => bundle).SelectMany(slot => Enumerable.Range(0, _order.Segments).Select(slot.ColumnAt));
        IEnumerable<int> dense = _rest.Where(term => term.Projection.IsDense).SelectMany(term => Enumerable.Range(term.Place.First, term.Place.Size));
        _support = [.. sparse.Where(column => column >= 0).Union(dense).Order()];
        DenseLimit.Require(_support.Length, "with a dense field, these rows together depend on", "predict fewer rows at a time");
    }

    private int Rows => _offset.Length;

    /// <summary>Adds the entries of Σ that the variances need.</summary>
    public void Declare(PatternBuilder builder)
    {
        builder.AddClique(_support);
        CrossProduct.Declare(_inBasis, _inBasis, builder);
    }

    /// <summary>Finds those entries in the finished pattern. Call it once, before <see cref="Moments"/>.</summary>
    public void Locate(SymmetricPattern pattern) => _product = _support.Length > 0 ? null : new CrossProduct(_inBasis, _inBasis, pattern);

    /// <summary>Each row's mean and variance given a node's hyperparameters, mean and folded Σ.</summary>
    public (double[] Mean, double[] Variance) Moments(double[] hyperparameters, double[] latent, double[] covariance, SymmetricPattern pattern, CancellationToken cancellation)
    {
        Extrapolation[] rest = Extrapolations(hyperparameters);
        (double[] mean, double[] variance) = (Linear(latent), new double[Rows]);
        if (_product is null)
        {
            AddDenseMoments(rest, latent, (i, j) => covariance[pattern.PositionOf(i, j)] / (i == j ? 1 : 2), mean, variance, cancellation);
            return (mean, variance);
        }

        (double[] sorted, var scratch) = (new double[Rows], new BlockScratch(_backend.Simd));
        for (int b = 0; b < _order.Blocks; b++)
            _product.Variances(_order.Block(b), covariance, scratch, sorted.AsSpan(_order.Block(b).FirstRow, _order.Block(b).Rows));
        for (int row = 0; row < Rows; row++)
            variance[row] = sorted[_order.Target[row]];
        Array.ForEach(rest, term => term.AddMoments(0, variance, default));
        return (mean, variance);
    }

    /// <summary>What turns a draw of the latent field into one of every row, at a node's hyperparameters.</summary>
    public DrawFinisher Finisher(double[] hyperparameters)
    {
        Extrapolation[] rest = Extrapolations(hyperparameters);
        return (latent, stream) =>
        {
            double[] eta = Linear(latent);
            for (int t = 0; t < rest.Length; t++)
                rest[t].AddDraw(stream.NextNormal, latent.AsSpan(_rest[t].Place.First, _rest[t].Place.Size), eta);
            return eta;
        };
    }

    private Extrapolation[] Extrapolations(double[] hyperparameters) => [.. _rest.Select(term => term.Projection.Rest!(hyperparameters[term.Place.Hyperparameters], _backend))];

    private double[] Linear(double[] latent)
    {
        double[] sorted = new double[Rows];
        _reported.Predict(latent, new BlockScratch(_backend.Simd), sorted);
        return SmallMatrix.Vector(Rows, row => _offset[row] + sorted[_order.Target[row]]);
    }

    /// <summary>diag(ZΣZᵀ) by a dense product, a block of rows at a time, so that memory does not grow with the rows.</summary>
    private void AddDenseMoments(Extrapolation[] rest, double[] latent, Func<int, int, double> covariance, double[] mean, double[] variance, CancellationToken cancellation)
    {
        int size = _support.Length;
        double[] sigma = SmallMatrix.Vector(size * size, k => covariance(_support[k % size], _support[k / size]));
        double[] rows = new double[RowOrder.BlockRows * size], product = new double[rows.Length];
        for (int first = 0; first < Rows; first += RowOrder.BlockRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(RowOrder.BlockRows, Rows - first);
            Array.Clear(rows);
            Panel z = new(rows, count, size), zSigma = new(product, count, size);
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<int> columns = _rows.Value.Columns(first + i);
                for (int k = 0; k < columns.Length; k++)
                {
                    if (columns[k] >= 0)
                        z[i, Array.BinarySearch(_support, columns[k])] = _rows.Value.Values(first + i)[k];
                }
            }

            for (int t = 0; t < rest.Length; t++)
            {
                (Projection projection, Placement place) = _rest[t];
                Panel weights = projection.IsDense ? new(rows.AsSpan(Array.BinarySearch(_support, place.First) * count), count, place.Size) : default;
                rest[t].AddMoments(first, variance.AsSpan(first, count), weights);
                for (int j = 0; j < weights.Columns; j++)
                    _backend.Simd.AddScaled(latent[place.First + j], weights.Column(j), mean.AsSpan(first));
            }

            _backend.Dense.Multiply(1, z, false, new Panel(sigma, size, size), false, zSigma, accumulate: false);
            for (int j = 0; j < size; j++)
                _backend.Simd.AddProduct(z.Column(j), zSigma.Column(j), variance.AsSpan(first));
        }
    }
}
