using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// The left-looking Cholesky factorisation. A supernode takes from earlier ones, always in the same order, and writes
/// only to itself. So threads share the elimination tree, and the factor has the same bits on any number of them.
/// </summary>
/// <param name="plan">The factor's shape.</param>
/// <param name="values">In: the matrix, in the factor's panels. Out: L.</param>
/// <param name="workers">The threads.</param>
internal sealed class LeftLooking(SupernodalPlan plan, double[] values, TreeWorkers workers)
{
    // Up to this many multiply-adds, plain loops end before the dense kernels would have begun.
    private const int Tiny = 300;

    private readonly Supernodes _shape = plan.Shape;
    private readonly Couplings _couplings = plan.Couplings;
    private readonly DenseKernels _dense = plan.Backend.Dense;
    private Action<int, TreeWorkers.Scratch>? _factorBranch;
    private volatile bool _hasFailed;

    /// <summary>False unless the matrix is positive definite.</summary>
    public bool TryRun()
    {
        _hasFailed = false;
        workers.Share(plan.Schedule.Branches.Length, _factorBranch ??= FactorBranch);
        foreach (int s in plan.Schedule.Trunk)
        {
            int strips = StripsOf(s);
            if (strips == 1)
                FactorAlone(s, workers.Own);
            else
                FactorTogether(s, strips);
        }

        return !_hasFailed;
    }

    /// <summary>target[depths[i], depths[j]] −= xᵢxⱼ for i ≥ j, over some rows and the first columns.</summary>
    [MethodImpl(Hot)]
    private static void SubtractOuter(
        ReadOnlySpan<double> x,
        ReadOnlySpan<int> depths,
        int firstRow,
        int columns,
        Panel target
    )
    {
        x = x[..depths.Length];
        for (int j = 0; j < columns; j++)
        {
            ref double column = ref target[0, depths[j]];
            double scale = x[j];
            for (int i = Math.Max(j, firstRow); (uint)i < (uint)depths.Length; i++)
                Unsafe.Add(ref column, depths[i]) -= scale * x[i];
        }
    }

    /// <summary>The same for a product that has been formed, whose rows start at the first row.</summary>
    [MethodImpl(Hot)]
    private static void SubtractFormed(Panel product, ReadOnlySpan<int> depths, int firstRow, Panel target)
    {
        for (int j = 0; j < product.Columns; j++)
        {
            ref double column = ref target[0, depths[j]];
            ReadOnlySpan<int> places = depths[Math.Max(j, firstRow)..];
            ReadOnlySpan<double> entries = product.Column(j)[^places.Length..];
            for (int i = 0; i < places.Length; i++)
                Unsafe.Add(ref column, places[i]) -= entries[i];
        }
    }

    /// <summary>How many of some ascending depths are less than a bound.</summary>
    private static int CountBefore(ReadOnlySpan<int> depths, int bound)
    {
        if (bound <= depths[0] || bound > depths[^1])
            return bound <= depths[0] ? 0 : depths.Length;
        int found = depths.BinarySearch(bound);
        return found < 0 ? ~found : found;
    }

    private void FactorBranch(int branch, TreeWorkers.Scratch scratch)
    {
        foreach (int s in plan.Schedule.Branches[branch])
            FactorAlone(s, scratch);
    }

    [MethodImpl(Hot)]
    private int StripsOf(int s)
    {
        double cycles = TreeSchedule.CyclesOf(_shape.Height(s), _shape.Width(s), _shape.Width(s));
        foreach (ref readonly Coupling coupling in _couplings.Into(s))
            cycles += TreeSchedule.CyclesOf(coupling.Rows, coupling.Columns, _shape.Width(coupling.Source));
        return TreeSchedule.Strips(_shape.Height(s), cycles);
    }

    /// <summary>A ← A − Σ L₂ₖL₁ₖᵀ over the earlier supernodes k,  A₁₁ = L₁₁L₁₁ᵀ,  L₂₁ = A₂₁L₁₁⁻ᵀ.</summary>
    [MethodImpl(Hot)]
    private void FactorAlone(int s, TreeWorkers.Scratch scratch)
    {
        if (_hasFailed)
            return;

        Panel panel = _shape.PanelOf(s, values);
        SubtractEarlier(s, ..panel.Rows, scratch);
        int width = panel.Columns;
        if (width == 1 || (long)width * width * panel.Rows <= Tiny / 2)
        {
            if (!DenseKernels.TryFactorByColumns(panel))
                _hasFailed = true;
        }
        else if (_dense.TryFactor(panel[..width, ..]))
        {
            _dense.DivideRight(panel[..width, ..], transpose: true, panel[width.., ..]);
        }
        else
        {
            _hasFailed = true;
        }
    }

    /// <summary>The same by strips of rows.</summary>
    private void FactorTogether(int s, int strips)
    {
        if (_hasFailed)
            return;

        int width = _shape.Width(s);
        int below = _shape.Height(s) - width;
        Panel Top() => _shape.PanelOf(s, values)[..width, ..];
        void Divide(Range rows, TreeWorkers.Scratch _) =>
            _dense.DivideRight(Top(), transpose: true, _shape.PanelOf(s, values)[width.., ..][rows, ..]);

        workers.ShareRows(width + below, strips, (rows, scratch) => SubtractEarlier(s, rows, scratch));
        if (_dense.TryFactor(Top()))
            workers.ShareRows(below, TreeSchedule.Strips(below, TreeSchedule.CyclesOf(below, width, width)), Divide);
        else
            _hasFailed = true;
    }

    [MethodImpl(Hot)]
    private void SubtractEarlier(int s, Range rows, TreeWorkers.Scratch scratch)
    {
        Panel target = _shape.PanelOf(s, values);
        foreach (ref readonly Coupling coupling in _couplings.Into(s))
        {
            ReadOnlySpan<int> depths = _couplings.Depths(coupling);
            int first = CountBefore(depths, rows.Start.Value);
            int end = CountBefore(depths, rows.End.Value);
            if (first == end)
                continue;

            depths = depths[..end];
            int columns = Math.Min(coupling.Columns, end);
            int width = _shape.Width(coupling.Source);
            int height = _shape.Height(coupling.Source);
            Span<double> source = values.AsSpan(_shape.FirstValue(coupling.Source) + coupling.FirstRow);
            bool isUnbroken = depths[^1] - depths[0] == end - 1;
            if ((long)width * columns * (end - first) <= Tiny || (width == 1 && !isUnbroken))
            {
                for (int k = 0; k < width; k++)
                    SubtractOuter(source[(k * height)..], depths, first, columns, target);
                continue;
            }

            var left = new Panel(source[first..], end - first, width, height);
            var right = new Panel(source, columns, width, height);
            if (isUnbroken)
            {
                Panel part = target[depths[first]..(depths[^1] + 1), depths[0]..(depths[0] + columns)];
                _dense.Multiply(-1, left, false, right, true, part, accumulate: true);
                continue;
            }

            Panel product = scratch.First(end - first, columns);
            _dense.Multiply(1, left, false, right, true, product, accumulate: false);
            SubtractFormed(product, depths, first, target);
        }
    }
}
