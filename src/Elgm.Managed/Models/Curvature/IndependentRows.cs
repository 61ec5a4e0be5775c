using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The curvature structure of independent rows: C is diagonal, or has a small block per row for several predictors.
/// </summary>
internal sealed class IndependentRows : BoundLikelihood
{
    private readonly DesignMatrix[] _z;
    private readonly CrossProduct[] _products;
    private readonly RowDensities _densities;

    public IndependentRows(DesignMatrix[] z, SymmetricPattern pattern, RowDensities densities)
    {
        Pattern = pattern;
        _z = z;
        _products = [.. RowBuffers.PairsOf(z.Length).Select(pair => new CrossProduct(z[pair.A], z[pair.B], pattern))];
        _densities = densities;
    }

    public override SymmetricPattern Pattern { get; }

    /// <summary>
    /// For normal rows with one sigma, their total weight and a value of sigma that suits them; null for any others.
    /// </summary>
    public NormalRows? Normal { get; init; }

    /// <summary>The pattern of H, once the entries of ZᵀCZ are added to those so far.</summary>
    public static SymmetricPattern Declare(DesignMatrix[] z, PatternBuilder builder)
    {
        foreach ((int a, int b) in RowBuffers.PairsOf(z.Length))
            CrossProduct.Declare(z[a], z[b], builder);
        z[0].Order.Sums.Complete(builder);
        return builder.Build();
    }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>The one slot that reaches a run of latent values, as a plain group's does; null if there are more.</summary>
    public Slot? OnlySlotOf(int first, int count)
    {
        Slot[] reaching =
        [
            .. _z.SelectMany(z => z.Slots).Where(slot => slot.First >= first && slot.First < first + count),
        ];
        return reaching is [{ Index.IsEmpty: false } only] && only.First == first ? only : null;
    }

    /// <summary>Passes in which that slot's values visit some nodes, at some values of the likelihood's hyperparameters.</summary>
    public GroupPass NewGroupPass(
        Slot groups,
        double[] hyperparameters,
        double[] nodes,
        Backend backend,
        int threads
    ) => new(_z, groups, _densities(hyperparameters), nodes, backend) { Threads = threads };

    public override BoundLikelihood Summed(double[] near) =>
        Normal is { } normal ? new SummedSquares(this, normal, near) { IsQuadratic = true } : this;

    private sealed class Pass(IndependentRows likelihood, Backend backend) : LikelihoodPass
    {
        // A predictor's sd is held to this when averaging. A larger one belongs to a coefficient that the data leave
        // to its prior, where the Gaussian's far side, which the data exclude, would rule the average.
        private const double LargestSd = 5;

        private static readonly GaussHermite AveragingRule = new(9);

        private readonly DesignMatrix[] _z = likelihood._z;
        private readonly CrossProduct[] _products = likelihood._products;
        private readonly int _size = likelihood.Pattern.Size;
        private BlockSum? _score;
        private BlockSum? _expansion;
        private BlockSum? _average;
        private BlockSum? _thirdOrder;
        private RowDensity[] _densities = [];
        private double[] _w = [];
        private double[] _covariance = [];

        /// <summary>A density's share of the totals: one number, and then a vector over the latent field.</summary>
        private int SliceLength
        {
            [MethodImpl(Inline)]
            get => 1 + _size;
        }

        public override void Set(ReadOnlySpan<double> hyperparameters) =>
            _densities = likelihood._densities(hyperparameters);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            _w = w;
            if (curvature.IsEmpty)
            {
                _score ??= NewSum(SliceLength, ExpandBlock);
                return Unpack(_score, gradient, []);
            }

            _expansion ??= NewSum(SliceLength + curvature.Length, ExpandBlock);
            return Unpack(_expansion, gradient, curvature);
        }

        public override double ExpandAverage(
            double[] w,
            double[] covariance,
            Span<double> gradient,
            Span<double> curvature
        )
        {
            if (_z.Length > 1)
                return double.NaN;
            _w = w;
            _covariance = covariance;
            _average ??= NewSum(SliceLength + curvature.Length, AverageBlock);
            return Unpack(_average, gradient, curvature);
        }

        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            _w = w;
            _covariance = covariance;
            _thirdOrder ??= NewSum(_densities.Length * SliceLength, DifferentiateBlock);
            ReadOnlySpan<double> totals = Total(_thirdOrder, 1.._densities.Length);
            totals.Slice(1, _size).CopyTo(skew);
            for (int j = 0; j < direct.Length; j++)
            {
                ReadOnlySpan<double> own = totals[((j + 1) * SliceLength)..];
                direct[j] = own[0];
                own.Slice(1, _size).CopyTo(mixed[j]);
            }
        }

        private BlockSum NewSum(int length, BlockTerm term) =>
            new(_z[0].Order, _z.Sum(z => z.Slots.Length), length, backend, term);

        /// <summary>The sum over every shard's rows, with the constants of some densities.</summary>
        private Span<double> Total(BlockSum sum, Range densities)
        {
            Span<double> totals = sum.Compute(Threads);
            for (int j = densities.Start.Value; j < densities.End.Value; j++)
                totals[j * SliceLength] += _densities[j].Constant;
            _z[0].Order.Sums.RequireSame(_w, "each needs the same arguments, and the same kind of processor");
            _z[0].Order.Sums.Complete(totals);
            return totals;
        }

        /// <summary>The totals of an expansion are ℓ, then the gradient, then the curvature.</summary>
        private double Unpack(BlockSum sum, Span<double> gradient, Span<double> curvature)
        {
            ReadOnlySpan<double> totals = Total(sum, 0..1);
            totals.Slice(1, _size).CopyTo(gradient);
            totals[SliceLength..].CopyTo(curvature);
            return totals[0];
        }

        [MethodImpl(Hot)]
        private void ExpandBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            RowBuffers rows = Predict(block, scratch);
            totals[0] += _densities[0].Evaluate(scratch.Simd, block, rows);
            AddTransposed(block, rows.Score, scratch, totals[1..]);
            Span<double> curvature = totals[SliceLength..];
            if (curvature.IsEmpty)
                return;
            for (int pair = 0; pair < _products.Length; pair++)
                _products[pair].Add(block, rows.Curvature[pair], scratch, curvature);
        }

        /// <summary>The same by Gauss–Hermite quadrature over each row's predictor.</summary>
        private void AverageBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            RowBuffers rows = Predict(block, scratch);
            FindVariances(block, scratch, rows);
            double[] sd = rows.Variance[0];
            double[] centre = scratch[0];
            double[] score = scratch[1];
            double[] curvature = scratch[2];
            foreach (ref double value in sd.AsSpan())
                value = Math.Sqrt(Math.Clamp(value, 0, LargestSd * LargestSd));
            rows.Eta[0].CopyTo(centre, 0);
            Array.Clear(score);
            Array.Clear(curvature);
            for (int q = 0; q < AveragingRule.Nodes.Length; q++)
            {
                double weight = Math.Exp(AveragingRule.LogWeights[q]);
                centre.CopyTo(rows.Eta[0], 0);
                scratch.Simd.AddScaled(AveragingRule.Nodes[q], sd, rows.Eta[0]);
                totals[0] += weight * _densities[0].Evaluate(scratch.Simd, block, rows);
                scratch.Simd.AddScaled(weight, rows.Score[0], score);
                scratch.Simd.AddScaled(weight, rows.Curvature[0], curvature);
            }

            _z[0].AddTransposed(block, score, scratch, totals[1..]);
            _products[0].Add(block, curvature, scratch, totals[SliceLength..]);
        }

        /// <summary>
        /// The totals hold a number and a vector for each density: Zᵀt for the first, then one per derivative.
        /// </summary>
        [MethodImpl(Hot)]
        private void DifferentiateBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            RowBuffers rows = Predict(block, scratch);
            FindVariances(block, scratch, rows);
            _densities[0].Contract(scratch.Simd, block, rows);
            AddTransposed(block, rows.Skew, scratch, totals[1..]);
            for (int j = 1; j < _densities.Length; j++)
            {
                Span<double> own = totals[(j * SliceLength)..];

                // ∂ⱼℓ − ½ tr(S ∂ⱼC)
                own[0] += _densities[j].Evaluate(scratch.Simd, block, rows);
                for (int pair = 0; pair < _products.Length; pair++)
                    own[0] -= scratch.Simd.Dot(rows.Variance[pair].AsSpan(0, block.Rows), rows.Curvature[pair]) / 2;
                AddTransposed(block, rows.Score, scratch, own[1..]);
            }
        }

        [MethodImpl(Hot)]
        private RowBuffers Predict(RowBlock block, BlockScratch scratch)
        {
            var rows = (RowBuffers)(scratch.Attachment ??= new RowBuffers(_z.Length));
            for (int a = 0; a < _z.Length; a++)
                _z[a].Predict(block, _w, scratch, rows.Eta[a]);
            return rows;
        }

        [MethodImpl(Inline)]
        private void FindVariances(RowBlock block, BlockScratch scratch, RowBuffers rows)
        {
            for (int pair = 0; pair < _products.Length; pair++)
            {
                if (_covariance.Length == 0)
                    Array.Clear(rows.Variance[pair]);
                else
                    _products[pair].Variances(block, _covariance, scratch, rows.Variance[pair]);
            }
        }

        [MethodImpl(Inline)]
        private void AddTransposed(
            RowBlock block,
            double[][] byPredictor,
            BlockScratch scratch,
            Span<double> destination
        )
        {
            for (int a = 0; a < _z.Length; a++)
                _z[a].AddTransposed(block, byPredictor[a], scratch, destination);
        }
    }
}
