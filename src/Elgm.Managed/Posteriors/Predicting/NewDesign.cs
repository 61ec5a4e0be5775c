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
    private readonly double[] _offset;
    private readonly IReadOnlyList<ProjectedTerm> _terms;

    // The fixed effects' arranged slots: for the coefficients as they are reported, and in the basis that Σ belongs to.
    private readonly Slot[] _reported;
    private readonly Slot[] _inBasis;

    // Each latent term's arranged slots.
    private readonly Slot[][] _arranged;

    private NewDesign(NewPredictor predictor, RowOrder order, Backend backend)
    {
        _backend = backend;
        _order = order;
        _offset = predictor.Offset.IsEmpty ? new double[order.Rows] : predictor.Offset.ToArray();
        _terms = predictor.Terms;
        _reported = [.. predictor.Fixed.Select(order.Arrange)];
        _inBasis = [.. predictor.InBasis(order, new BlockScratch(backend))];
        _arranged = [.. _terms.Select(Arrange)];
    }

    /// <summary>Counts and names the levels that the fit has not seen.</summary>
    public IEnumerable<string> Warnings =>
        from term in _terms
        let levels = term.Projection.NewLevels
        where levels is not null
        select $"the fit lacks {levels.Counted}: {levels.Names}. A new level takes its effects from their prior";

    /// <summary>With a dense field, rows are written out in full over these latent values, which ascend.</summary>
    private int[] Support { get; set; } = [];

    private int Rows => _offset.Length;

    private IEnumerable<Slot> AllSlots => _inBasis.Concat(_arranged.SelectMany(slots => slots));

    public static NewDesign Of(int rows, NewPredictor predictor, Backend backend)
    {
        Slot[] slots = [.. predictor.Fixed, .. predictor.Terms.SelectMany(term => term.Projection.Slots)];
        var design = new NewDesign(predictor, RowOrder.Of(rows, slots, merge: false), backend);
        if (predictor.Terms.Any(term => term.Projection.IsDense))
            design.Support = design.FindSupport();
        return design;
    }

    /// <summary>Adds the entries of Σ that the variances need.</summary>
    public void Declare(PatternBuilder builder)
    {
        var z = new DesignMatrix(_order, AllSlots);
        builder.AddClique(Support);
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
        double[] mean = Linear(new DesignMatrix(_order, [.. _reported, .. slots]), latent).Plus(1, _offset);
        var z = new DesignMatrix(_order, [.. _inBasis, .. slots]);
        if (Support.Length > 0)
        {
            double Unfolded(int i, int j) => covariance[pattern.PositionOf(i, j)] / (i == j ? 1 : 2);
            return (mean, DenseVariances(z, rest, latent, Unfolded, mean, cancellation));
        }

        double[] variance = SparseVariances(z, covariance, pattern);
        foreach (Extrapolation? term in rest)
            term?.AddMoments(0, variance, default);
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

    private Slot[] Arrange(ProjectedTerm term) =>
        [.. term.Projection.Slots.Select(slot => _order.Arrange(slot).Shift(term.Place.First))];

    private int[] FindSupport()
    {
        IEnumerable<int> sparse = AllSlots.SelectMany(slot =>
            Enumerable.Range(0, _order.Segments).Select(slot.ColumnAt)
        );
        IEnumerable<int> dense = _terms
            .Where(term => term.Projection.IsDense)
            .SelectMany(term => Enumerable.Range(term.Place.First, term.Place.Size));
        int[] support = [.. sparse.Where(column => column >= 0).Union(dense).Order()];
        DenseLimit.Require(
            support.Length,
            "with a dense field, these rows together depend on",
            "predict fewer rows at a time"
        );
        return support;
    }

    /// <summary>The latent terms' arranged slots, and what else each term needs.</summary>
    private (Slot[] Slots, Extrapolation?[] Extra) At(double[] hyperparameters)
    {
        List<Slot> slots = [];
        var rest = new Extrapolation?[_terms.Count];
        for (int t = 0; t < _terms.Count; t++)
        {
            (Projection projection, Placement place) = _terms[t];
            Extrapolation? own = projection.Rest?.Invoke(hyperparameters[place.Hyperparameters], _backend);
            double scale = place.Scale < 0 ? 1 : hyperparameters[place.Scale];
            for (int s = 0; s < _arranged[t].Length; s++)
                slots.Add(_arranged[t][s].Times(Factors(scale, own?.Damping(s) ?? [])));
            rest[t] = scale == 1 ? own : own?.Times(_ => scale);
        }

        return ([.. slots], rest);
    }

    /// <summary>scale · damping for each arranged row; empty for ones.</summary>
    private double[] Factors(double scale, double[] damping)
    {
        double[] factors = new double[damping.Length == 0 && scale == 1 ? 0 : Rows];
        for (int row = 0; row < factors.Length; row++)
            factors[_order.Target[row]] = scale * (damping.Length == 0 ? 1 : damping[row]);
        return factors;
    }

    private double[] InGivenOrder(double[] arranged) => SmallMatrix.Vector(Rows, row => arranged[_order.Target[row]]);

    private double[] Linear(DesignMatrix z, double[] latent)
    {
        double[] arranged = new double[Rows];
        z.Predict(latent, new BlockScratch(_backend), arranged);
        return InGivenOrder(arranged);
    }

    /// <summary>diag(ZΣZᵀ).</summary>
    private double[] SparseVariances(DesignMatrix z, double[] covariance, SymmetricPattern pattern)
    {
        double[] arranged = new double[Rows];
        var scratch = new BlockScratch(_backend);
        var product = new CrossProduct(z, z, pattern);
        for (int b = 0; b < _order.Blocks; b++)
        {
            RowBlock block = _order.Block(b);
            product.Variances(block, covariance, scratch, arranged.AsSpan(block.FirstRow, block.Rows));
        }

        return InGivenOrder(arranged);
    }

    /// <summary>
    /// diag(ZΣZᵀ) by a dense product, a block of rows at a time, so that memory does not grow with the rows. It adds
    /// the dense fields' share to the means.
    /// </summary>
    private double[] DenseVariances(
        DesignMatrix design,
        Extrapolation?[] rest,
        double[] latent,
        Func<int, int, double> covariance,
        double[] mean,
        CancellationToken cancellation
    )
    {
        int size = Support.Length;
        var sparse = SparseRows.Of(design, Permutation.Invert(_order.Target.ToArray()));
        double[] sigma = SmallMatrix.Vector(size * size, k => covariance(Support[k % size], Support[k / size]));
        double[] rows = new double[RowOrder.BlockRows * size];
        double[] product = new double[rows.Length];
        double[] variance = new double[Rows];
        for (int first = 0; first < Rows; first += RowOrder.BlockRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(RowOrder.BlockRows, Rows - first);
            Array.Clear(rows);
            var z = new Panel(rows, count, size);
            WriteOut(sparse, first, z);
            for (int t = 0; t < rest.Length; t++)
            {
                (Projection projection, Placement place) = _terms[t];
                Panel weights = projection.IsDense
                    ? new(rows.AsSpan(Array.BinarySearch(Support, place.First) * count), count, place.Size)
                    : default;
                rest[t]?.AddMoments(first, variance.AsSpan(first, count), weights);
                for (int j = 0; j < weights.Columns; j++)
                    _backend.Simd.AddScaled(latent[place.First + j], weights.Column(j), mean.AsSpan(first));
            }

            var zSigma = new Panel(product, count, size);
            _backend.Dense.Multiply(1, z, false, new Panel(sigma, size, size), false, zSigma, accumulate: false);
            for (int j = 0; j < size; j++)
                _backend.Simd.AddProduct(z.Column(j), zSigma.Column(j), variance.AsSpan(first));
        }

        return variance;
    }

    /// <summary>Writes sparse rows, from the given one on, into zeros over the support.</summary>
    private void WriteOut(SparseRows sparse, int first, Panel destination)
    {
        for (int i = 0; i < destination.Rows; i++)
        {
            ReadOnlySpan<int> columns = sparse.Columns(first + i);
            for (int k = 0; k < columns.Length; k++)
            {
                if (columns[k] >= 0)
                    destination[i, Array.BinarySearch(Support, columns[k])] = sparse.Values(first + i)[k];
            }
        }
    }
}
