using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// A right-looking supernodal factorisation over the back end's dense kernels. With a single supernode it is one
/// dense Cholesky factorisation.
/// </summary>
internal sealed class ManagedPlan(string name, Supernodes shape, SymmetricPattern pattern, Backend backend)
    : CholeskyPlan(name, shape, pattern, backend)
{
    public override Cholesky NewFactor() => new Factor(this);

    private sealed class Factor(CholeskyPlan plan) : Cholesky(plan)
    {
        // The columns of an update that are formed at once.
        private const int Strip = 32;

        private readonly double[] _values = new double[plan.Shape.ValueCount];
        private readonly double[] _scratch = new double[Strip * plan.Shape.MostBelow];
        private readonly int[] _depths = new int[plan.Shape.MostBelow];

        protected override Span<double> Values => _values;

        [MethodImpl(Hot)]
        protected override bool TryFactorValues(ReadOnlySpan<double> matrix)
        {
            (Supernodes shape, DenseKernels dense, int[] positions) = (Plan.Shape, Plan.Backend.Dense, Plan.Positions);
            Array.Clear(_values);
            for (int p = 0; p < positions.Length; p++)
                _values[positions[p]] = matrix[p];
            for (int s = 0; s < shape.Count; s++)
            {
                // A₁₁ = L₁₁L₁₁ᵀ,  L₂₁ = A₂₁L₁₁⁻ᵀ,  A₂₂ ← A₂₂ − L₂₁L₂₁ᵀ
                Panel panel = shape.PanelOf(s, _values),
                    top = panel[..panel.Columns, ..],
                    below = panel[panel.Columns.., ..];
                if (!dense.TryFactor(top))
                    return false;
                dense.DivideRight(top, transpose: true, below);
                ReadOnlySpan<int> rows = shape.Below(s);
                for (int j = 0; j < rows.Length; j++)
                {
                    int first = j - j % Strip;
                    var update = new Panel(_scratch, rows.Length - first, Math.Min(Strip, rows.Length - first));
                    if (j == first)
                        dense.Multiply(
                            1,
                            below[first.., ..],
                            false,
                            below[first..(first + update.Columns), ..],
                            true,
                            update,
                            accumulate: false
                        );
                    int start = shape.LocateColumn(rows, j, _depths);
                    for (int i = j; i < rows.Length; i++)
                        _values[start + _depths[i]] -= update[i - first, j - first];
                }
            }

            return true;
        }

        protected override void SolveTriangle(bool transposed, Span<double> x)
        {
            Supernodes shape = Plan.Shape;
            for (int step = 0; step < shape.Count; step++)
            {
                int s = transposed ? shape.Count - 1 - step : step;
                Panel panel = shape.PanelOf(s, _values);
                Span<double> own = x.Slice(shape.FirstColumn(s), panel.Columns);
                if (transposed)
                    SolveBackward(panel, shape.Below(s), own, x);
                else
                    SolveForward(panel, shape.Below(s), own, x);
            }
        }

        [MethodImpl(Hot)]
        private void SolveForward(Panel panel, ReadOnlySpan<int> below, Span<double> own, Span<double> x)
        {
            for (int j = 0; j < own.Length; j++)
            {
                ReadOnlySpan<double> column = panel.Column(j);
                double value = own[j] /= column[j];
                Plan.Backend.Simd.AddScaled(-value, column[(j + 1)..own.Length], own[(j + 1)..]);
                for (int i = 0; i < below.Length; i++)
                    x[below[i]] -= value * column[own.Length + i];
            }
        }

        [MethodImpl(Hot)]
        private void SolveBackward(Panel panel, ReadOnlySpan<int> below, Span<double> own, Span<double> x)
        {
            for (int j = own.Length - 1; j >= 0; j--)
            {
                ReadOnlySpan<double> column = panel.Column(j);
                double known = Plan.Backend.Simd.Dot(own[(j + 1)..], column[(j + 1)..]);
                for (int i = 0; i < below.Length; i++)
                    known += x[below[i]] * column[own.Length + i];
                own[j] = (own[j] - known) / column[j];
            }
        }
    }
}
