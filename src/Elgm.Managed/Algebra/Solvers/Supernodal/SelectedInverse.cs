using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// Takahashi's recursion by supernodes: Σ = (LLᵀ)⁻¹ where L is non-zero, from the last supernode back. Each reads later
/// ones and writes only to itself, so threads share the elimination tree.
/// </summary>
internal sealed class SelectedInverse(SupernodalPlan plan, double[] factor, TreeWorkers workers)
{
    // Up to this width times the square of the height, plain loops end before the dense kernels would have begun.
    private const int Tiny = 2000;

    // Σ₂₂ is gathered this many rows at a time, or fewer.
    private const int TallestStrip = 384;

    private readonly Supernodes _shape = plan.Shape;
    private readonly Couplings _couplings = plan.Couplings;
    private readonly DenseKernels _dense = plan.Backend.Dense;
    private readonly double[] _sigma = new double[plan.Shape.ValueCount];

    [MethodImpl(Hot)]
    public void Compute(Span<double> destination)
    {
        int[] trunk = plan.Schedule.Trunk;
        for (int k = trunk.Length - 1; k >= 0; k--)
        {
            if (IsTiny(trunk[k]))
                InvertByColumns(trunk[k], workers.Own);
            else
                InvertTogether(trunk[k]);
        }

        workers.Share(plan.Schedule.Branches.Length, InvertBranch);
        int[] positions = plan.Positions;
        for (int p = 0; p < positions.Length; p++)
            destination[p] = _sigma[positions[p]];
    }

    private bool IsTiny(int s) =>
        _shape.Width(s) == 1 || (double)_shape.Width(s) * _shape.Height(s) * _shape.Height(s) <= Tiny;

    /// <summary>Y = L₂₁L₁₁⁻¹,  Σ₂₁ = −Σ₂₂Y,  Σ₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀΣ₂₁.</summary>
    [MethodImpl(Hot)]
    private void InvertBranch(int branch, TreeWorkers.Scratch scratch)
    {
        int[] supernodes = plan.Schedule.Branches[branch];
        for (int k = supernodes.Length - 1; k >= 0; k--)
        {
            int s = supernodes[k];
            if (IsTiny(s))
            {
                InvertByColumns(s, scratch);
                continue;
            }

            Panel y = scratch.First(_shape.Below(s).Length, _shape.Width(s));
            FindRatio(s, ..y.Rows, y);
            FindBelow(s, ..y.Rows, y, scratch);
            FindTop(s, y);
        }
    }

    /// <summary>The same steps by strips of rows.</summary>
    private void InvertTogether(int s)
    {
        int width = _shape.Width(s);
        int below = _shape.Below(s).Length;
        Panel Y() => workers.Own.First(below, width);

        // It must have its full size before any other thread asks for it.
        _ = Y();
        int strips = TreeSchedule.Strips(below, TreeSchedule.CyclesOf(below, width, width));
        workers.ShareRows(below, strips, (rows, _) => FindRatio(s, rows, Y()));

        // Every strip packs Y again, so they are few.
        strips = TreeSchedule.Strips(below / 2, TreeSchedule.CyclesOf(below, below, width));
        workers.ShareRows(below, strips, (rows, scratch) => FindBelow(s, rows, Y(), scratch));
        FindTop(s, Y());
    }

    /// <summary>Some rows of Y = L₂₁L₁₁⁻¹.</summary>
    private void FindRatio(int s, Range rows, Panel y)
    {
        Panel l = _shape.PanelOf(s, factor);
        l[l.Columns.., ..][rows, ..].CopyTo(y[rows, ..]);
        _dense.DivideRight(l[..l.Columns, ..], transpose: false, y[rows, ..]);
    }

    /// <summary>Some rows of Σ₂₁ = −Σ₂₂Y.</summary>
    private void FindBelow(int s, Range rows, Panel y, TreeWorkers.Scratch scratch)
    {
        for (int first = rows.Start.Value; first < rows.End.Value; first += TallestStrip)
        {
            // A strip of Σ₂₂ is stored as it stands up to the diagonal, and beyond that as its transpose.
            int end = Math.Min(first + TallestStrip, rows.End.Value);
            Panel result = _shape.PanelOf(s, _sigma)[y.Columns.., ..][first..end, ..];
            Panel near = scratch.Second(end - first, end);
            Gather(s, first, 0, near);
            near[.., first..].Mirror();
            _dense.Multiply(-1, near, false, y[..end, ..], false, result, accumulate: false);

            Panel beyond = scratch.Second(y.Rows - end, end - first);
            Gather(s, end, first, beyond);
            _dense.Multiply(-1, beyond, true, y[end.., ..], false, result, accumulate: true);
        }
    }

    /// <summary>Σ₁₁ = (L₁₁L₁₁ᵀ)⁻¹ − YᵀΣ₂₁.</summary>
    private void FindTop(int s, Panel y)
    {
        Panel sigma = _shape.PanelOf(s, _sigma);
        Panel top = sigma[..y.Columns, ..];
        _shape.PanelOf(s, factor)[..y.Columns, ..].CopyTo(top);
        _dense.InvertFactored(top);
        _dense.Multiply(-1, y, true, sigma[y.Columns.., ..], false, top, accumulate: true);
    }

    /// <summary>A block of Σ₂₂, the part of Σ on a supernode's lower rows, as far as it lies on or under the diagonal.</summary>
    [MethodImpl(Hot)]
    private void Gather(int s, int firstRow, int firstColumn, Panel block)
    {
        if (block.Rows == 0)
            return;
        foreach (ref readonly Coupling coupling in _couplings.From(s))
        {
            ReadOnlySpan<int> depths = _couplings.Depths(coupling);
            Panel later = _shape.PanelOf(coupling.Target, _sigma);
            int offset = coupling.FirstRow - _shape.Width(s);
            int endColumn = Math.Min(offset + coupling.Columns, firstColumn + block.Columns);
            for (int j = Math.Max(offset, firstColumn); j < endColumn; j++)
            {
                int top = Math.Max(j, firstRow);
                ReadOnlySpan<int> places = depths[(top - offset)..(firstRow + block.Rows - offset)];
                Span<double> source = later.Column(depths[j - offset]);
                Span<double> destination = block.Column(j - firstColumn).Slice(top - firstRow, places.Length);
                if (places[^1] - places[0] == places.Length - 1)
                {
                    source.Slice(places[0], places.Length).CopyTo(destination);
                    continue;
                }

                for (int i = 0; i < places.Length; i++)
                    destination[i] = source[places[i]];
            }
        }
    }

    /// <summary>The same steps for one column at a time, with Σ₂₂ read where it lies.</summary>
    [MethodImpl(Hot)]
    private void InvertByColumns(int s, TreeWorkers.Scratch scratch)
    {
        Panel l = _shape.PanelOf(s, factor);
        Panel sigma = _shape.PanelOf(s, _sigma);
        Span<double> y = scratch.First(l.Rows, 1).Values;
        for (int c = l.Columns - 1; c >= 0; c--)
        {
            ReadOnlySpan<double> root = l.Column(c);
            Span<double> result = sigma.Column(c);
            double inverse = 1 / root[c];
            for (int i = c + 1; i < y.Length; i++)
            {
                y[i] = root[i] * inverse;
                result[i] = 0;
            }

            for (int j = c + 1; j < l.Columns; j++)
                SubtractColumn(ref sigma[0, j], plan.Unbroken(j..l.Rows), y[j..], result[j..]);
            foreach (ref readonly Coupling coupling in _couplings.From(s))
            {
                ReadOnlySpan<int> depths = _couplings.Depths(coupling);
                Panel later = _shape.PanelOf(coupling.Target, _sigma);
                for (int j = 0; j < coupling.Columns; j++)
                {
                    int row = coupling.FirstRow + j;
                    SubtractColumn(ref later[0, depths[j]], depths[j..], y[row..], result[row..]);
                }
            }

            double diagonal = inverse * inverse;
            for (int i = c + 1; i < y.Length; i++)
                diagonal -= y[i] * result[i];
            result[c] = diagonal;
        }
    }

    /// <summary>result −= Ay, for a symmetric A that has only a first row and column, given at some places.</summary>
    [MethodImpl(Inline)]
    private static void SubtractColumn(
        ref double column,
        ReadOnlySpan<int> places,
        ReadOnlySpan<double> y,
        Span<double> result
    )
    {
        y = y[..places.Length];
        result = result[..places.Length];
        double first = y[0];
        double sum = Unsafe.Add(ref column, places[0]) * first;
        for (int i = 1; i < places.Length; i++)
        {
            double entry = Unsafe.Add(ref column, places[i]);
            result[i] -= entry * first;
            sum += entry * y[i];
        }

        result[0] -= sum;
    }
}
