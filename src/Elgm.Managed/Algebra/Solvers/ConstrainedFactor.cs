using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>
/// H on the subspace Aw = 0, by conditioning, so that the factor stays sparse. H itself may be singular, so a precision κ
/// pins one value of each constraint, giving H̃, and is then taken out again exactly. With B the constraints followed by
/// the pins, and BᵀH̃⁻¹B − diag(0, 1/κ) = LJLᵀ for J = diag(I, −I), the covariance is H̃⁻¹ − UᵀJU where U = L⁻¹BᵀH̃⁻¹.
/// </summary>
internal sealed class ConstrainedFactor : IFactor
{
    // Limits on a factorisation's dense work, about a minute, and on the values of U.
    private const double MostOperations = 2e11;
    private const double MostValues = 5e8;

    private readonly Cholesky _unconstrained;
    private readonly SymmetricPattern _pattern;
    private readonly Constraint[] _constraints;
    private readonly Backend _backend;

    // H̃, and each κ.
    private readonly double[] _pinned;
    private readonly double[] _pins;

    // L; U, with a column per latent value; and a vector of L's order.
    private readonly SmallCholesky _root;
    private readonly double[] _u;
    private readonly double[] _small;

    // Until a selected inverse needs U, its storage holds LU.
    private bool _isDivided;

    private ConstrainedFactor(CholeskyPlan plan, SymmetricPattern pattern, Constraint[] constraints)
    {
        _unconstrained = plan.NewFactor();
        _pattern = pattern;
        _constraints = constraints;
        _backend = plan.Backend;
        _pinned = new double[pattern.Count];
        _pins = new double[constraints.Length];
        _root = new SmallCholesky(plan.Backend.Simd, Width, firstNegative: constraints.Length);
        _u = new double[Width * pattern.Size];
        _small = new double[Width];
    }

    public double LogDeterminant { get; private set; }

    public int Normals => _pattern.Size + _constraints.Length;

    /// <summary>The columns of B.</summary>
    private int Width => 2 * _constraints.Length;

    private Panel U => new(_u, Width, _pattern.Size);

    /// <summary>A thread's factor, which is a plain one if there is no constraint.</summary>
    public static IFactor Of(CholeskyPlan plan, SymmetricPattern pattern, Constraint[] constraints) =>
        constraints.Length == 0 ? plan.NewFactor() : new ConstrainedFactor(plan, pattern, constraints);

    /// <summary>Refuses constraints whose dense algebra would take a minute for each factorisation.</summary>
    public static void RequireFew(int constraints, int size)
    {
        double width = 2.0 * constraints;
        if (width * width * size > MostOperations || width * size > MostValues)
        {
            throw new InputException(
                $"the model has {Wording.Count(constraints, "sum-to-zero constraint")} on "
                    + $"{Wording.Count(size, "latent value")}, too many to hold; "
                    + "use ar1() for many short series, or fewer replicates"
            );
        }
    }

    public void UseThreads(int threads) => _unconstrained.UseThreads(threads);

    [MethodImpl(Hot)]
    public bool TryFactor(ReadOnlySpan<double> matrix)
    {
        Pin(matrix);
        if (!_unconstrained.TryFactor(_pinned))
            return false;

        // LU = BᵀH̃⁻¹
        Panel u = U;
        _isDivided = false;
        WriteConstraintsAndPins(u);
        _unconstrained.SolveRows(u);

        // |H| on the subspace is |H̃| |L|² Π κ / Π aᵀa, over the rows a of A.
        double logCorrection = 0;
        for (int c = 0; c < _constraints.Length; c++)
            logCorrection += Math.Log(_pins[c] / _constraints[c].Weights.Dot(_constraints[c].Weights));

        // LJLᵀ = BᵀH̃⁻¹B − diag(0, 1/κ)
        _root.Clear();
        for (int b = 0; b < Width; b++)
        {
            Contract(b, u, _small);
            if (b >= _constraints.Length)
                _small[b] -= 1 / _pins[b - _constraints.Length];
            double pivot = _root.Propose(_small);
            if (!(pivot > 0))
                return false;
            _root.Accept(pivot);
            logCorrection += Math.Log(pivot);
        }

        LogDeterminant = _unconstrained.LogDeterminant + logCorrection;
        return double.IsFinite(LogDeterminant);
    }

    public void Solve(Span<double> x)
    {
        _unconstrained.Solve(x);
        Condition(x, []);
    }

    public void Colour(Span<double> z)
    {
        _unconstrained.Colour(z[.._pattern.Size]);
        Condition(z[.._pattern.Size], z[_pattern.Size..]);
    }

    [MethodImpl(Hot)]
    public void SelectedInverse(Span<double> destination)
    {
        // H̃⁻¹ − UᵀJU
        _unconstrained.SelectedInverse(destination);
        if (!_isDivided)
            Divide();
        Panel u = U;
        int entry = 0;
        for (int j = 0; j < _pattern.Size; j++)
        {
            u.Column(j).CopyTo(_small);
            _backend.Simd.Scale(-1, _small.AsSpan(_constraints.Length));
            foreach (int i in _pattern.RowsOf(j))
                destination[entry++] -= _backend.Simd.Dot(_small, u.Column(i));
        }
    }

    public void Dispose() => _unconstrained.Dispose();

    /// <summary>Turns LU into U, a strip of columns at a time: Uᵀ = (LU)ᵀL⁻ᵀ.</summary>
    private void Divide()
    {
        const int Strip = 256;
        var root = new Panel(new double[Width * Width], Width, Width);
        for (int i = 0; i < Width; i++)
        {
            for (int j = 0; j <= i; j++)
                root[i, j] = _root.Row(i)[j];
        }

        double[] storage = new double[Strip * Width];
        for (int first = 0; first < _pattern.Size; first += Strip)
        {
            Panel columns = U[.., first..Math.Min(first + Strip, _pattern.Size)];
            var turned = new Panel(storage, columns.Columns, Width);
            columns.CopyTransposed(turned);
            _backend.Dense.DivideRight(root, transpose: true, turned);
            turned.CopyTransposed(columns);
        }

        _isDivided = true;
    }

    /// <summary>H̃ ← H, with κ added at the first value of each constraint.</summary>
    private void Pin(ReadOnlySpan<double> matrix)
    {
        matrix.CopyTo(_pinned);
        for (int c = 0; c < _constraints.Length; c++)
        {
            int diagonal = _pattern.Starts[_constraints[c].Values[0]];
            _pins[c] = _constraints[c].PinShare * matrix[diagonal];
            _pinned[diagonal] += _pins[c];
        }
    }

    /// <summary>destination ← Bᵀ.</summary>
    private void WriteConstraintsAndPins(Panel destination)
    {
        destination.Values.Clear();
        for (int c = 0; c < _constraints.Length; c++)
        {
            (int[] values, double[] weights, _) = _constraints[c];
            for (int k = 0; k < values.Length; k++)
                destination[c, values[k]] = weights[k];
            destination[_constraints.Length + c, values[0]] = 1;
        }
    }

    /// <summary>
    /// x ← x − UᵀJL⁻¹Bᵀx. For a draw, the pins' part is new noise instead, since taking a pin out adds variance.
    /// </summary>
    private void Condition(Span<double> x, ReadOnlySpan<double> noise)
    {
        for (int b = 0; b < Width; b++)
            Contract(b, new Panel(x, 1, x.Length), _small.AsSpan(b, 1));
        _root.SolveForward(_small);
        noise.CopyTo(_small.AsSpan(_constraints.Length));
        _backend.Simd.Scale(-1, _small.AsSpan(0, _constraints.Length));
        if (!_isDivided)
            _root.SolveBackward(_small);
        var weights = new Panel(_small, Width, 1);
        _backend.Dense.Multiply(1, U, true, weights, false, new Panel(x, x.Length, 1), accumulate: true);
    }

    /// <summary>Column b of B, applied to each row of a panel.</summary>
    [MethodImpl(Hot)]
    private void Contract(int b, Panel rows, Span<double> destination)
    {
        (int[] values, double[] weights, _) = _constraints[b % _constraints.Length];
        bool isPin = b >= _constraints.Length;
        if (isPin)
        {
            rows.Column(values[0]).CopyTo(destination);
            return;
        }

        destination.Clear();
        if (rows.Rows >= Simd.MostLanes)
        {
            for (int k = 0; k < values.Length; k++)
                _backend.Simd.AddScaled(weights[k], rows.Column(values[k]), destination);
            return;
        }

        for (int row = 0; row < rows.Rows; row++)
        {
            double sum = 0;
            for (int k = 0; k < values.Length; k++)
                sum += weights[k] * rows[row, values[k]];
            destination[row] = sum;
        }
    }
}
