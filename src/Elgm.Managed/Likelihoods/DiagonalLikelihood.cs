using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Design;
using Elgm.Quadrature;

namespace Elgm.Likelihoods;

/// <summary>The log density at some hyperparameters, then its derivative in each of them.</summary>
internal delegate RowDensity[] RowDensities(ReadOnlySpan<double> hyperparameters);

/// <summary>The curvature structure of independent rows with one predictor each: C is diagonal.</summary>
internal sealed class DiagonalLikelihood : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly RowDensities _densities;

    public DiagonalLikelihood(DesignMatrix z, PatternBuilder builder, RowDensities densities)
    {
        CrossProduct.Declare(z, builder);
        Pattern = builder.Build();
        (_z, _product, _densities) = (z, new CrossProduct(z, Pattern), densities);
    }

    public override SymmetricPattern Pattern { get; }

    public override int Parallelism => BlockSum.Chunks(_z.Order, Pattern.Count);

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    private sealed class Pass(DiagonalLikelihood likelihood, Backend backend) : LikelihoodPass
    {
        // A predictor's sd is held to this when averaging. A larger one belongs to a coefficient that the data leave
        // to its prior, where the Gaussian's far side, which the data exclude, would rule the average.
        private const double LargestSd = 5;

        private static readonly GaussHermite Average = new(9);

        private readonly DesignMatrix _z = likelihood._z;
        private readonly CrossProduct _product = likelihood._product;
        private readonly int _size = likelihood.Pattern.Size;
        private BlockSum? _expansion, _average, _thirdOrder;
        private RowDensity[] _densities = [];
        private double[] _w = [], _covariance = [];

        public override void Set(ReadOnlySpan<double> hyperparameters) => _densities = likelihood._densities(hyperparameters);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            _w = w;
            return Unpack(_expansion ??= NewSum(1 + _size + curvature.Length, ExpandBlock), gradient, curvature);
        }

        public override double ExpandAverage(double[] w, double[] covariance, Span<double> gradient, Span<double> curvature)
        {
            (_w, _covariance) = (w, covariance);
            return Unpack(_average ??= NewSum(1 + _size + curvature.Length, AverageBlock), gradient, curvature);
        }

        public override void Differentiate(
            double[] w, double[] covariance, Span<double> skew, Span<double> direct, ReadOnlySpan<double[]> mixed)
        {
            (_w, _covariance) = (w, covariance);
            _thirdOrder ??= NewSum(_densities.Length * (1 + _size), DifferentiateBlock);
            ReadOnlySpan<double> totals = _thirdOrder.Compute(Threads);
            totals.Slice(1, _size).CopyTo(skew);
            for (int j = 0; j < direct.Length; j++)
            {
                ReadOnlySpan<double> own = totals[((j + 1) * (1 + _size))..];
                direct[j] = own[0] + _densities[j + 1].Constant;
                own.Slice(1, _size).CopyTo(mixed[j]);
            }
        }

        private BlockSum NewSum(int length, BlockTerm term) => new(_z.Order, length, backend.Simd, term);

        /// <summary>The totals of an expansion are ℓ, then the gradient, then the curvature.</summary>
        private double Unpack(BlockSum sum, Span<double> gradient, Span<double> curvature)
        {
            ReadOnlySpan<double> totals = sum.Compute(Threads);
            totals.Slice(1, _size).CopyTo(gradient);
            totals[(1 + _size)..].CopyTo(curvature);
            return totals[0] + _densities[0].Constant;
        }

        [MethodImpl(Hot)]
        private void ExpandBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            (double[] eta, RowDerivatives row) = (scratch[0], new(scratch[1], scratch[2], scratch[3]));
            _z.Predict(block, _w, scratch, eta);
            totals[0] += _densities[0].Evaluate(scratch.Simd, block, eta, row);
            _z.AddTransposed(block, row.Score, scratch, totals[1..]);
            _product.Add(block, row.Curvature, scratch, totals[(1 + _size)..]);
        }

        [MethodImpl(Hot)]
        private void AverageBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            (double[] eta, RowDerivatives row) = (scratch[0], new(scratch[1], scratch[2], scratch[3]));
            (double[] sd, double[] shifted, double[] score, double[] curvature) = (scratch[4], scratch[5], scratch[6], scratch[7]);
            _z.Predict(block, _w, scratch, eta);
            _product.Variances(block, _covariance, scratch, sd);
            foreach (ref double value in sd.AsSpan())
                value = Math.Sqrt(Math.Clamp(value, 0, LargestSd * LargestSd));
            Array.Clear(score);
            Array.Clear(curvature);
            for (int q = 0; q < Average.Nodes.Length; q++)
            {
                double weight = Math.Exp(Average.LogWeights[q]);
                eta.CopyTo(shifted, 0);
                scratch.Simd.AddScaled(Average.Nodes[q], sd, shifted);
                totals[0] += weight * _densities[0].Evaluate(scratch.Simd, block, shifted, row);
                scratch.Simd.AddScaled(weight, row.Score, score);
                scratch.Simd.AddScaled(weight, row.Curvature, curvature);
            }

            _z.AddTransposed(block, score, scratch, totals[1..]);
            _product.Add(block, curvature, scratch, totals[(1 + _size)..]);
        }

        /// <summary>The totals hold a number and a vector for each density: Zᵀt for the first, then one per derivative.</summary>
        [MethodImpl(Hot)]
        private void DifferentiateBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            (double[] eta, RowDerivatives row, double[] s) = (scratch[0], new(scratch[1], scratch[2], scratch[3]), scratch[4]);
            _z.Predict(block, _w, scratch, eta);
            _product.Variances(block, _covariance, scratch, s);

            // tᵢ = cᵢ′ Sᵢᵢ
            _densities[0].Evaluate(scratch.Simd, block, eta, row);
            scratch.Simd.Multiply(s, row.Skew, row.Skew);
            _z.AddTransposed(block, row.Skew, scratch, totals[1..]);

            for (int j = 1; j < _densities.Length; j++)
            {
                Span<double> own = totals[(j * (1 + _size))..];
                own[0] += _densities[j].Evaluate(scratch.Simd, block, eta, row);
                own[0] -= scratch.Simd.Dot(s.AsSpan(0, block.Rows), row.Curvature) / 2;
                _z.AddTransposed(block, row.Score, scratch, own[1..]);
            }
        }
    }
}
