using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The exact Matérn field at the distinct locations, whose covariance sd² R(range) is dense.</summary>
internal sealed class MaternTerm : FieldTerm
{
    private const double LargestNu = 1000;

    private readonly (double X, double Y)[] _points;
    private readonly int[] _index;
    private readonly Lazy<MaternMatrix> _matrix;

    public MaternTerm(string name, Locations locations, double nu)
        : base(name, locations)
    {
        if (nu is not (> 0 and <= LargestNu))
            throw new InputException(
                $"the smoothness nu is {Wording.Exact(nu)}, but must be positive and at most {LargestNu}"
            );
        (_points, _index) = locations.Distinct();
        _matrix = new(() => new MaternMatrix(_points, new MaternCorrelation(nu)));
    }

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, _points.Length)];

    public override IReadOnlyList<Slot> Slots => [new Slot(0, _index)];

    public override LatentPrior CreatePrior() =>
        new MaternPrior(_matrix.Value, LatentPrior.AllEntries(_points.Length), null);

    public override Projection Project(LatentTerm rows)
    {
        (var other, var fitted) = (
            (MaternTerm)rows,
            _points.Index().ToDictionary(entry => entry.Item, entry => entry.Index)
        );
        return Array.TrueForAll(other._points, fitted.ContainsKey)
            ? new([new Slot(0, Array.ConvertAll(other._index, point => fitted[other._points[point]]))])
            : new(
                [],
                (hyperparameters, backend) =>
                    new Kriging(_matrix.Value, other, hyperparameters[0], hyperparameters[1], backend),
                IsDense: true
            );
    }

    internal override void Validate()
    {
        base.Validate();
        DenseLimit.Require(_points.Length, $"the dense field '{Label}' has", "use spde(x, y, max_edge = ...)");
    }

    /// <summary>R = LLᵀ is ill-conditioned at long ranges, so Q and ∂Q are formed through L and never as products with R⁻¹.</summary>
    private sealed class MaternPrior(MaternMatrix matrix, (int, int)[] entries, Backend? backend)
        : LatentPrior(matrix.Size, entries)
    {
        private const int Strip = 128;

        private readonly double[] _strip = new double[Strip * matrix.Size];
        private readonly double[] _root = new double[backend is null ? 0 : matrix.Size * matrix.Size],
            _work = new double[backend is null ? 0 : matrix.Size * matrix.Size];
        private readonly double[] _precision = new double[backend is null ? 0 : entries.Length];

        public override LatentPrior ForThread(Backend own) => new MaternPrior(matrix, Entries, own);

        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            Panel root = new(_root, Size, Size),
                work = new(_work, Size, Size);
            if (!matrix.TryFactor(hyperparameters[1], backend!, root))
                return double.NaN;
            root.CopyTo(work);
            backend!.Dense.InvertFactored(work);
            Pack(work, 1 / (hyperparameters[0] * hyperparameters[0]), _precision);
            _precision.CopyTo(destination);
            double logRoot = 0;
            for (int j = 0; j < Size; j++)
                logRoot += Math.Log(root[j, j]);
            return -2 * (Size * Math.Log(hyperparameters[0]) + logRoot);
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            (double sd, double range) = (hyperparameters[0], hyperparameters[1]);
            if (which == 0)
            {
                destination[.._precision.Length].Clear();
                backend!.Simd.AddScaled(-2 / sd, _precision, destination);
                return -2 * Size / sd;
            }

            // M = L⁻¹(∂R)L⁻ᵀ, so that ∂ log |R| = tr M and ∂R⁻¹ = −L⁻ᵀML⁻¹.
            Panel root = new(_root, Size, Size),
                work = new(_work, Size, Size);
            matrix.Fill(range, derivative: true, work);
            work.Mirror();
            Sandwich(root, transpose: true, work);
            double trace = 0;
            for (int j = 0; j < Size; j++)
                trace += work[j, j];
            Sandwich(root, transpose: false, work);
            Pack(work, -1 / (sd * sd), destination);
            return -trace;
        }

        [MethodImpl(Hot)]
        private static void Pack(Panel square, double scale, Span<double> destination)
        {
            for (int j = 0, e = 0; j < square.Columns; j++)
            {
                foreach (double value in square.Column(j)[j..])
                    destination[e++] = scale * value;
            }
        }

        /// <summary>A ← L⁻¹AL⁻ᵀ, or else L⁻ᵀAL⁻¹. The result is symmetric, so the second division stops at the diagonal.</summary>
        private void Sandwich(Panel root, bool transpose, Panel symmetric)
        {
            backend!.Dense.DivideRight(root, transpose, symmetric);
            for (int first = 0; first < Size; first += Strip)
            {
                Range own = first..Math.Min(first + Strip, Size),
                    others = transpose ? ..own.End : first..;
                Panel columns = symmetric[others, own],
                    turned = new(_strip, columns.Columns, columns.Rows);
                columns.CopyTransposed(turned);
                backend.Dense.DivideRight(root[others, others], transpose, turned);

                // Either way it goes to the lower triangle, in a part that no later strip reads.
                if (transpose)
                    turned.CopyTo(symmetric[own, others]);
                else
                    turned.CopyTransposed(columns);
            }

            symmetric.Mirror();
        }
    }

    /// <summary>The field at new points given its values u: mean rᵀR⁻¹u, and covariance sd²(R* − BBᵀ) with B = rᵀL⁻ᵀ.</summary>
    private sealed class Kriging : Extrapolation
    {
        private readonly MaternMatrix _matrix;
        private readonly MaternTerm _rows;
        private readonly double _sd,
            _range;
        private readonly Backend _backend;
        private readonly double[] _root;
        private (double[] Weights, double[] Root)? _joint;

        public Kriging(MaternMatrix matrix, MaternTerm rows, double sd, double range, Backend backend)
        {
            (_matrix, _rows, _sd, _range, _backend, _root) = (
                matrix,
                rows,
                sd,
                range,
                backend,
                new double[matrix.Size * matrix.Size]
            );
            matrix.TryFactor(range, backend, Root);
        }

        private Panel Root => new(_root, _matrix.Size, _matrix.Size);

        [MethodImpl(Hot)]
        public override void AddMoments(int first, Span<double> variances, Panel weights)
        {
            Whiten([.. _rows._index.AsSpan(first, variances.Length).ToArray().Select(k => _rows._points[k])], weights);
            double[] explained = new double[variances.Length];
            for (int j = 0; j < weights.Columns; j++)
                _backend.Simd.AddProduct(weights.Column(j), weights.Column(j), explained);
            for (int i = 0; i < variances.Length; i++)
                variances[i] += _sd * _sd * Math.Max(0, 1 - explained[i]);
            _backend.Dense.DivideRight(Root, transpose: false, weights);
        }

        public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
        {
            int count = _rows._points.Length;
            (double[] weights, double[] root) = _joint ??= Joint();
            double[] field = new double[count];
            _backend.Dense.Multiply(
                1,
                new Panel(weights, count, values.Length),
                false,
                new Panel(values, values.Length, 1),
                false,
                new Panel(field, count, 1),
                false
            );
            for (int j = 0; j < count; j++)
                _backend.Simd.AddScaled(_sd * normal(), root.AsSpan(j * count + j, count - j), field.AsSpan(j));
            for (int row = 0; row < eta.Length; row++)
                eta[row] += field[_rows._index[row]];
        }

        private (double[], double[]) Joint()
        {
            int count = _rows._points.Length;
            DenseLimit.Require(
                count,
                "joint draws of a dense field at these locations would have",
                "ask for summaries, or for fewer locations"
            );
            (double[] weights, double[] root) = (new double[count * _matrix.Size], new double[count * count]);
            Panel b = new(weights, count, _matrix.Size),
                rest = new(root, count, count);
            Whiten(_rows._points, b);
            _matrix.At(_rows._points).Fill(_range, derivative: false, rest);
            _backend.Dense.Multiply(-1, b, false, b, true, rest, accumulate: true);
            _backend.Dense.DivideRight(Root, transpose: false, b);
            return _backend.Dense.TryFactor(rest)
                ? (weights, root)
                : throw new FitException("the field's covariance at the new locations is not positive definite");
        }

        private void Whiten((double X, double Y)[] points, Panel destination)
        {
            _matrix.FillCross(points, _range, destination);
            _backend.Dense.DivideRight(Root, transpose: true, destination);
        }
    }
}
