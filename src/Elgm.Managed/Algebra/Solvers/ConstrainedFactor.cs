using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>Σ weight · value = 0, over some latent values that no other constraint has.</summary>
/// <param name="Values">Their places. The first is pinned while H is factorised.</param>
/// <param name="Weights">Their weights.</param>
/// <param name="PinShare">The share of H's diagonal there that amounts to about one prior sd.</param>
internal sealed record Constraint(int[] Values, double[] Weights, double PinShare)
{
    public Constraint Renumber(Func<int, int> place) =>
        this with
        {
            Values = Array.ConvertAll(Values, value => place(value)),
        };
}

/// <summary>
/// H on the subspace Aw = 0, by conditioning, so that the factor stays sparse. H itself may be singular, so a precision κ
/// pins one value of each constraint, giving H̃, and is then taken out again exactly. With B the constraints followed by
/// the pins, and BᵀH̃⁻¹B − diag(0, 1/κ) = LJLᵀ for J = diag(I, −I), the covariance is H̃⁻¹ − UᵀJU where U = L⁻¹BᵀH̃⁻¹.
/// </summary>
internal sealed class ConstrainedFactor : IFactor
{
    private readonly Cholesky _inner;
    private readonly SymmetricPattern _pattern;
    private readonly Constraint[] _constraints;
    private readonly Backend _backend;
    private readonly int _width;

    // H̃; U, with a column per latent value; L by rows; and a vector of its order.
    private readonly double[] _pinned,
        _u,
        _root,
        _small;

    private ConstrainedFactor(CholeskyPlan plan, SymmetricPattern pattern, Constraint[] constraints)
    {
        (_inner, _pattern, _constraints, _backend, _width) = (
            plan.NewFactor(),
            pattern,
            constraints,
            plan.Backend,
            2 * constraints.Length
        );
        (_pinned, _u, _root, _small) = (
            new double[pattern.Count],
            new double[_width * pattern.Size],
            new double[_width * _width],
            new double[_width]
        );
    }

    public double LogDeterminant { get; private set; }

    public int Normals => _pattern.Size + _constraints.Length;

    private Panel U => new(_u, _width, _pattern.Size);

    /// <summary>A thread's factor, which is a plain one if there is no constraint.</summary>
    public static IFactor Of(CholeskyPlan plan, SymmetricPattern pattern, Constraint[] constraints) =>
        constraints.Length == 0 ? plan.NewFactor() : new ConstrainedFactor(plan, pattern, constraints);

    /// <summary>Refuses constraints whose dense algebra would take a minute for each factorisation.</summary>
    public static void RequireFew(int constraints, int size)
    {
        if (4.0 * constraints * constraints * size > 2e11 || 2.0 * constraints * size > 5e8)
            throw new InputException(
                $"the model has {Wording.Count(constraints, "sum-to-zero constraint")} on {Wording.Count(size, "latent value")}, too many to hold; use ar1() for many short series, or fewer replicates"
            );
    }

    [MethodImpl(Hot)]
    public bool TryFactor(ReadOnlySpan<double> matrix)
    {
        matrix.CopyTo(_pinned);
        Array.Clear(_u);
        Panel u = U;
        (int count, double logRest) = (_constraints.Length, 0);
        for (int c = 0; c < count; c++)
        {
            (int[] values, double[] weights, double share) = _constraints[c];
            double pin = share * matrix[_pattern.Starts[values[0]]];
            _pinned[_pattern.Starts[values[0]]] += pin;
            (u[count + c, values[0]], _small[c], _small[count + c], logRest) = (
                1,
                0,
                1 / pin,
                logRest + Math.Log(pin / weights.Dot(weights))
            );
            for (int k = 0; k < values.Length; k++)
                u[c, values[k]] = weights[k];
        }

        if (!_inner.TryFactor(_pinned))
            return false;
        _inner.SolveRows(u);
        for (int b = 0; b < _width; b++)
        {
            Span<double> row = _root.AsSpan(b * _width, _width);
            Contract(b, u, row);
            row[b] -= _small[b];
            SolveRoot(row[..b]);
            double rest = Sign(b) * (row[b] - SignedSquare(row[..b]));
            if (!(rest > 0))
                return false;
            _backend.Simd.Scale(-1, row[Math.Min(b, count)..b]);
            (row[b], logRest) = (Math.Sqrt(rest), logRest + Math.Log(rest));
        }

        for (int i = 0; i < u.Columns; i++)
            SolveRoot(u.Column(i));
        LogDeterminant = _inner.LogDeterminant + logRest;
        return double.IsFinite(LogDeterminant);
    }

    public void Solve(Span<double> x)
    {
        _inner.Solve(x);
        Condition(x, []);
    }

    public void Colour(Span<double> z)
    {
        _inner.Colour(z[.._pattern.Size]);
        Condition(z[.._pattern.Size], z[_pattern.Size..]);
    }

    [MethodImpl(Hot)]
    public void SelectedInverse(Span<double> destination)
    {
        _inner.SelectedInverse(destination);
        Panel u = U;
        for (int j = 0, p = 0; j < _pattern.Size; j++)
        {
            u.Column(j).CopyTo(_small);
            _backend.Simd.Scale(-1, _small.AsSpan(_constraints.Length));
            foreach (int i in _pattern.RowsOf(j))
                destination[p++] -= _backend.Simd.Dot(_small, u.Column(i));
        }
    }

    public void Dispose() => _inner.Dispose();

    /// <summary>x ← x − UᵀJL⁻¹Bᵀx. For a draw, the pins' part is new noise instead, since taking a pin out adds variance.</summary>
    private void Condition(Span<double> x, ReadOnlySpan<double> noise)
    {
        for (int b = 0; b < _width; b++)
            Contract(b, new Panel(x, 1, x.Length), _small.AsSpan(b, 1));
        SolveRoot(_small);
        noise.CopyTo(_small.AsSpan(_constraints.Length));
        _backend.Simd.Scale(-1, _small.AsSpan(0, _constraints.Length));
        _backend.Dense.Multiply(
            1,
            U,
            true,
            new Panel(_small, _width, 1),
            false,
            new Panel(x, x.Length, 1),
            accumulate: true
        );
    }

    /// <summary>Column b of B, applied to each row of a panel.</summary>
    private void Contract(int b, Panel rows, Span<double> destination)
    {
        (int[] values, double[] weights, _) = _constraints[b % _constraints.Length];
        destination.Clear();
        for (int k = 0; k < (b < _constraints.Length ? values.Length : 1); k++)
            _backend.Simd.AddScaled(b < _constraints.Length ? weights[k] : 1, rows.Column(values[k]), destination);
    }

    /// <summary>x ← L⁻¹x, over as many leading rows as x has.</summary>
    [MethodImpl(Hot)]
    private void SolveRoot(Span<double> x)
    {
        for (int b = 0; b < x.Length; b++)
            x[b] = (x[b] - _backend.Simd.Dot(x[..b], _root.AsSpan(b * _width))) / _root[b * _width + b];
    }

    private int Sign(int b) => b < _constraints.Length ? 1 : -1;

    private double SignedSquare(ReadOnlySpan<double> x)
    {
        int split = Math.Min(x.Length, _constraints.Length);
        return _backend.Simd.Dot(x[..split], x) - _backend.Simd.Dot(x[split..], x[split..]);
    }
}
