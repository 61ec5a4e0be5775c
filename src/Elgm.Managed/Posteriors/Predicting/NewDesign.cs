using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;
using DrawFinisher = System.Func<double[], Elgm.Numerics.RandomStream, double[]>;

namespace Elgm.Posteriors;

/// <summary>A predictor at new rows: its moments under one node's Gaussian, and its draws.</summary>
internal sealed class NewDesign
{
    private readonly Backend _backend;
    private readonly RowOrder _order;
    private readonly Slot[] _reported,
        _inBasis;
    private readonly double[] _offset;
    private readonly (Projection Projection, Placement Place, Slot[] Arranged)[] _terms;

    // With a dense field, rows are written out in full over these latent values, which ascend.
    private readonly int[] _support = [];

    public NewDesign(int rows, NewPredictor predictor, Backend backend)
    {
        (_backend, _order) = (
            backend,
            RowOrder.Of(
                rows,
                [.. predictor.Fixed, .. predictor.Terms.SelectMany(term => term.Projection.Slots)],
                merge: false
            )
        );
        (_reported, _inBasis) = (
            [.. predictor.Fixed.Select(_order.Arrange)],
            [.. predictor.InBasis(_order, new BlockScratch(backend.Simd))]
        );
        _offset = predictor.Offset.IsEmpty ? new double[rows] : predictor.Offset.ToArray();
        _terms =
        [
            .. predictor.Terms.Select(term =>
                (
                    term.Projection,
                    term.Place,
                    term.Projection.Slots.Select(slot => _order.Arrange(slot).Shift(term.Place.First)).ToArray()
                )
            ),
        ];
        if (!Array.Exists(_terms, term => term.Projection.IsDense))
            return;
        IEnumerable<int> sparse = AllSlots.SelectMany(slot =>
            Enumerable.Range(0, _order.Segments).Select(slot.ColumnAt)
        );
        IEnumerable<int> dense = _terms
            .Where(term => term.Projection.IsDense)
            .SelectMany(term => Enumerable.Range(term.Place.First, term.Place.Size));
        _support = [.. sparse.Where(column => column >= 0).Union(dense).Order()];
        DenseLimit.Require(
            _support.Length,
            "with a dense field, these rows together depend on",
            "predict fewer rows at a time"
        );
    }

    private int Rows => _offset.Length;

    private IEnumerable<Slot> AllSlots => _inBasis.Concat(_terms.SelectMany(term => term.Arranged));

    /// <summary>Adds the entries of Σ that the variances need.</summary>
    public void Declare(PatternBuilder builder)
    {
        var z = new DesignMatrix(_order, AllSlots);
        builder.AddClique(_support);
        CrossProduct.Declare(z, z, builder);
    }

    /// <summary>Each row's mean and variance given a node's hyperparameters, mean and folded Σ.</summary>
    public (double[] Mean, double[] Variance) Moments(
        double[] hyperparameters,
        double[] latent,
        double[] covariance,
        SymmetricPattern pattern,
        CancellationToken cancellation
    )
    {
        (Slot[] slots, Extrapolation?[] rest) = At(hyperparameters);
        (double[] mean, double[] variance, var z) = (
            Linear(new(_order, [.. _reported, .. slots]), latent).Plus(1, _offset),
            new double[Rows],
            new DesignMatrix(_order, [.. _inBasis, .. slots])
        );
        if (_support.Length > 0)
        {
            AddDenseMoments(
                z,
                rest,
                latent,
                (i, j) => covariance[pattern.PositionOf(i, j)] / (i == j ? 1 : 2),
                mean,
                variance,
                cancellation
            );
            return (mean, variance);
        }

        (double[] sorted, var scratch, var product) = (
            new double[Rows],
            new BlockScratch(_backend.Simd),
            new CrossProduct(z, z, pattern)
        );
        for (int b = 0; b < _order.Blocks; b++)
            product.Variances(
                _order.Block(b),
                covariance,
                scratch,
                sorted.AsSpan(_order.Block(b).FirstRow, _order.Block(b).Rows)
            );
        for (int row = 0; row < Rows; row++)
            variance[row] = sorted[_order.Target[row]];
        Array.ForEach(rest, term => term?.AddMoments(0, variance, default));
        return (mean, variance);
    }

    /// <summary>What turns a draw of the latent field into one of every row, at a node's hyperparameters.</summary>
    public DrawFinisher Finisher(double[] hyperparameters)
    {
        Func<double[], Func<double>, double[]> predict = Predictor(hyperparameters);
        return (latent, stream) => predict(latent, stream.NextNormal).Plus(1, _offset);
    }

    /// <summary>What turns a change in the latent field into that in every row.</summary>
    public Func<double[], double[]> Change(double[] hyperparameters)
    {
        Func<double[], Func<double>, double[]> predict = Predictor(hyperparameters);
        return latent => predict(latent, () => 0);
    }

    /// <summary>The rows without their offset, from the latent field and standard normals.</summary>
    private Func<double[], Func<double>, double[]> Predictor(double[] hyperparameters)
    {
        (Slot[] slots, Extrapolation?[] rest) = At(hyperparameters);
        var z = new DesignMatrix(_order, [.. _reported, .. slots]);
        return (latent, normal) =>
        {
            double[] eta = Linear(z, latent);
            for (int t = 0; t < rest.Length; t++)
                rest[t]?.AddDraw(normal, latent.AsSpan(_terms[t].Place.First, _terms[t].Place.Size), eta);
            return eta;
        };
    }

    /// <summary>The latent terms' arranged slots, and what else each term needs.</summary>
    private (Slot[] Slots, Extrapolation?[] Extra) At(double[] hyperparameters)
    {
        (List<Slot> slots, List<Extrapolation?> rest) = ([], []);
        foreach ((Projection projection, Placement place, Slot[] arranged) in _terms)
        {
            (Extrapolation? own, double scale) = (
                projection.Rest?.Invoke(hyperparameters[place.Hyperparameters], _backend),
                place.Scale < 0 ? 1 : hyperparameters[place.Scale]
            );
            ReadOnlySpan<double> damping = own is null ? [] : own.Damping.Span;
            double[] factors = new double[damping.IsEmpty && scale == 1 ? 0 : Rows];
            for (int row = 0; row < factors.Length; row++)
                factors[_order.Target[row]] = scale * (damping.IsEmpty ? 1 : damping[row]);
            slots.AddRange(arranged.Select(slot => slot.Times(factors)));
            rest.Add(scale == 1 ? own : own?.Times(_ => scale));
        }

        return ([.. slots], [.. rest]);
    }

    private double[] Linear(DesignMatrix z, double[] latent)
    {
        double[] sorted = new double[Rows];
        z.Predict(latent, new BlockScratch(_backend.Simd), sorted);
        return SmallMatrix.Vector(Rows, row => sorted[_order.Target[row]]);
    }

    /// <summary>diag(ZΣZᵀ) by a dense product, a block of rows at a time, so that memory does not grow with the rows.</summary>
    private void AddDenseMoments(
        DesignMatrix design,
        Extrapolation?[] rest,
        double[] latent,
        Func<int, int, double> covariance,
        double[] mean,
        double[] variance,
        CancellationToken cancellation
    )
    {
        (int size, var sparse) = (_support.Length, SparseRows.Of(design, Supernodes.Invert(_order.Target.ToArray())));
        double[] sigma = SmallMatrix.Vector(size * size, k => covariance(_support[k % size], _support[k / size]));
        double[] rows = new double[RowOrder.BlockRows * size],
            product = new double[rows.Length];
        for (int first = 0; first < Rows; first += RowOrder.BlockRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(RowOrder.BlockRows, Rows - first);
            Array.Clear(rows);
            Panel z = new(rows, count, size),
                zSigma = new(product, count, size);
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<int> columns = sparse.Columns(first + i);
                for (int k = 0; k < columns.Length; k++)
                {
                    if (columns[k] >= 0)
                        z[i, Array.BinarySearch(_support, columns[k])] = sparse.Values(first + i)[k];
                }
            }

            for (int t = 0; t < rest.Length; t++)
            {
                (Projection projection, Placement place, _) = _terms[t];
                Panel weights = projection.IsDense
                    ? new(rows.AsSpan(Array.BinarySearch(_support, place.First) * count), count, place.Size)
                    : default;
                rest[t]?.AddMoments(first, variance.AsSpan(first, count), weights);
                for (int j = 0; j < weights.Columns; j++)
                    _backend.Simd.AddScaled(latent[place.First + j], weights.Column(j), mean.AsSpan(first));
            }

            _backend.Dense.Multiply(1, z, false, new Panel(sigma, size, size), false, zSigma, accumulate: false);
            for (int j = 0; j < size; j++)
                _backend.Simd.AddProduct(z.Column(j), zSigma.Column(j), variance.AsSpan(first));
        }
    }
}
