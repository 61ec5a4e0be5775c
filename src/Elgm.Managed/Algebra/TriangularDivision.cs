using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Algebra;

/// <summary>B ← BL⁻¹ or BL⁻ᵀ for a small L. Two vectors of B's rows at a time stay in the cache, and in flight together.</summary>
internal readonly ref struct TriangularDivision(Panel l, bool transpose, Panel b) : ILaneLoop
{
    /// <summary>The largest order of L.</summary>
    public const int MostColumns = 16;

    private readonly Panel _l = l;
    private readonly Panel _b = b;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public double Run<T>()
        where T : struct, ILanes<T>
    {
        Span<double> inverses = stackalloc double[MostColumns];
        for (int j = 0; j < _l.Columns; j++)
            inverses[j] = 1 / _l[j, j];

        int row = Divide<T>(0, inverses);
        if (T.Count > Lanes256.Count)
            row = Divide<Lanes256>(row, inverses);
        Divide<Scalar>(row, inverses);
        return 0;
    }

    /// <summary>Takes the rows from one on while they fill a vector, and gives the first that is left.</summary>
    [MethodImpl(Inline)]
    private int Divide<T>(int row, ReadOnlySpan<double> inverses)
        where T : struct, ILanes<T>
    {
        // Each column loses its multiples of those before it or, without the transpose, of those after it.
        int n = _l.Columns;
        int direction = transpose ? 1 : -1;
        int first = transpose ? 0 : n - 1;
        nint stepInL = transpose ? _l.Stride : -1;
        nint stepInB = direction * _b.Stride;
        while (row + T.Count <= _b.Rows)
        {
            // Where only one vector is left, both are the same.
            int lower = row + 2 * T.Count <= _b.Rows ? T.Count : 0;
            ref double start = ref _b[row, first];
            for (int done = 0; done < n; done++)
            {
                int j = first + direction * done;
                ref double own = ref Unsafe.Add(ref start, done * stepInB);
                ref double multiples = ref transpose ? ref _l[j, first] : ref _l[first, j];
                T top = T.Load(in own, 0);
                T bottom = T.Load(in own, lower);
                for (nint k = 0; k < done; k++)
                {
                    T multiple = -Unsafe.Add(ref multiples, k * stepInL);
                    ref double solved = ref Unsafe.Add(ref start, k * stepInB);
                    top = T.MultiplyAdd(multiple, T.Load(in solved, 0), top);
                    bottom = T.MultiplyAdd(multiple, T.Load(in solved, lower), bottom);
                }

                (bottom * inverses[j]).Store(ref own, lower);
                (top * inverses[j]).Store(ref own, 0);
            }

            row += T.Count + lower;
        }

        return row;
    }
}
