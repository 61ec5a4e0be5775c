using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Normal rows that share one sigma, which is the likelihood's only hyperparameter.</summary>
/// <param name="Weight">Their total weight N, in every shard.</param>
/// <param name="Sigma">A value of sigma that suits them.</param>
internal readonly record struct NormalRows(double Weight, double Sigma);

/// <summary>
/// Normal rows by their sufficient statistics, so that a fit passes over them only once. With u = w − w₀,
/// ℓ = K − N log σ − S / 2σ², where the sum of squares is S = S₀ − 2bᵀu + uᵀAu.
/// </summary>
/// <param name="rows">The rows.</param>
/// <param name="normal">Their weight.</param>
/// <param name="origin">w₀.</param>
internal sealed class SummedSquares(BoundLikelihood rows, NormalRows normal, double[] origin) : BoundLikelihood
{
    // S is a difference. Where its terms exceed σ² by more than this, rounding would show in ℓ, and the rows serve instead.
    private const double MostCancelling = 1e9;

    private readonly Lock _gate = new();
    private readonly BoundLikelihood _rows = rows;
    private readonly NormalRows _normal = normal;
    private readonly double[] _origin = origin;
    private Sums? _sums;

    public override SymmetricPattern Pattern => _rows.Pattern;

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>The first pass that needs the sums takes them, for all.</summary>
    private Sums SumsOn(Backend backend, int threads)
    {
        lock (_gate)
            return _sums ??= Sum(backend, threads);
    }

    private Sums Sum(Backend backend, int threads)
    {
        (double weight, double sigma) = _normal;
        LikelihoodPass pass = _rows.NewPass(backend);
        pass.Threads = threads;
        pass.Set([sigma]);

        // σ ∂ℓ/∂σ = S₀/σ² − N
        double[] b = new double[Pattern.Size];
        double[] a = new double[Pattern.Count];
        double[] slope = new double[1];
        pass.Differentiate(_origin, covariance: [], skew: b, slope, mixed: [new double[b.Length]]);
        double squares = sigma * sigma * (sigma * slope[0] + weight);

        // The gradient is b/σ², and the curvature A/σ².
        double value = pass.Expand(_origin, b, a);
        backend.Simd.Scale(sigma * sigma, b);
        backend.Simd.Scale(sigma * sigma, a);
        return new(value + weight * Math.Log(sigma) + squares / (2 * sigma * sigma), squares, b, a);
    }

    /// <param name="Constant">K.</param>
    /// <param name="Squares">S₀.</param>
    /// <param name="B">Zᵀ(y − η₀).</param>
    /// <param name="A">ZᵀZ.</param>
    private sealed record Sums(double Constant, double Squares, double[] B, double[] A);

    private sealed class Pass(SummedSquares owner, Backend backend) : LikelihoodPass
    {
        private readonly Simd _simd = backend.Simd;
        private readonly SymmetricPattern _pattern = owner.Pattern;
        private readonly double _weight = owner._normal.Weight;
        private readonly double[] _u = new double[owner.Pattern.Size];
        private LikelihoodPass? _byRows;
        private double _sigma;

        private Sums Sums => field ??= owner.SumsOn(backend, Threads);

        private double Precision => 1 / (_sigma * _sigma);

        public override void Set(ReadOnlySpan<double> hyperparameters) => _sigma = hyperparameters[0];

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            if (Squares(w, gradient) is not { } squares)
                return ByRows().Expand(w, gradient, curvature);

            _simd.Scale(Precision, gradient);
            if (!curvature.IsEmpty)
            {
                curvature.Clear();
                _simd.AddScaled(Precision, Sums.A, curvature);
            }

            return Sums.Constant - _weight * Math.Log(_sigma) - Precision * squares / 2;
        }

        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            if (Squares(w, mixed[0]) is not { } squares)
            {
                ByRows().Differentiate(w, covariance, skew, direct, mixed);
                return;
            }

            // ∂ℓ − ½ tr(Σ ∂C) = (S + tr(ΣA)) / σ³ − N/σ, and the curvature does not change with w.
            direct[0] = (Precision * (squares + _simd.Dot(covariance, Sums.A)) - _weight) / _sigma;
            _simd.Scale(-2 * Precision / _sigma, mixed[0]);
            skew.Clear();
        }

        /// <summary>Gives S and writes b − Au; null where S would have too few digits.</summary>
        private double? Squares(double[] w, Span<double> pull)
        {
            double size = Sums.Squares;
            for (int i = 0; i < _u.Length; i++)
            {
                _u[i] = w[i] - owner._origin[i];
                size += Sums.A[_pattern.Starts[i]] * _u[i] * _u[i];
            }

            if (!(Precision * size < MostCancelling))
                return null;

            // S = S₀ − uᵀb − uᵀ(b − Au)
            Sums.B.CopyTo(pull);
            _pattern.AddProduct(-1, Sums.A, _u, pull);
            return Sums.Squares - _simd.Dot(_u, Sums.B) - _simd.Dot(_u, pull);
        }

        private LikelihoodPass ByRows()
        {
            _byRows ??= owner._rows.NewPass(backend);
            _byRows.Threads = Threads;
            _byRows.Set([_sigma]);
            return _byRows;
        }
    }
}
