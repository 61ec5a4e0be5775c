using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Elgm.Algebra;

/// <summary>
/// C += αAB in tiles of two vectors by four columns that stay in registers. Nothing is packed, which for the blocks of
/// a sparse factor would cost more than the product. A tile at an edge overlaps itself, and so needs no masks.
/// </summary>
internal readonly ref struct Product(double alpha, Panel a, Panel b, bool transposeB, Panel c) : ILaneLoop
{
    // So many columns of a tile of A stay in the first-level cache.
    private const int Depth = 128;

    private readonly Panel _a = a;
    private readonly Panel _b = b;
    private readonly Panel _c = c;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public double Run<T>()
        where T : struct, ILanes<T>
    {
        int rows = _c.Rows;
        if (rows < T.Count)
            return RunNarrower();
        for (int first = 0; first < _a.Columns; first += Depth)
        {
            int depth = Math.Min(Depth, _a.Columns - first);
            int i = 0;
            while (i < rows)
            {
                int height = TileHeight(i, rows, T.Count);
                for (int j = 0; j < _c.Columns; j += 4)
                    Tile<T>(i, height - T.Count, j, first, depth);
                i += height;
            }
        }

        return 0;
    }

    /// <summary>Two vectors, or what is left. Where less than one would be left at the end, the first tile takes one.</summary>
    [MethodImpl(Inline)]
    private static int TileHeight(int i, int rows, int lanes)
    {
        int leftOver = rows % (2 * lanes);
        if (i == 0 && leftOver > 0 && leftOver < lanes)
            return lanes;
        return Math.Min(2 * lanes, rows - i);
    }

    /// <summary>Runs at the widest vector that a column of C fills.</summary>
    [MethodImpl(Inline)]
    private double RunNarrower()
    {
        if (_c.Rows >= Lanes256.Count)
            return Run<Lanes256>();
        return _c.Rows >= Lanes128.Count ? Run<Lanes128>() : Run<Scalar>();
    }

    /// <summary>
    /// The tile of C at (i, j), whose second vector starts <paramref name="lower"/> rows down, takes the part of
    /// <paramref name="depth"/> columns of A from <paramref name="first"/>.
    /// </summary>
    [MethodImpl(Inline)]
    private void Tile<T>(int i, int lower, int j, int first, int depth)
        where T : struct, ILanes<T>
    {
        // The steps to the next row and column of B, and to the next column of A.
        nint down = transposeB ? _b.Stride : 1;
        nint across = transposeB ? 1 : _b.Stride;
        nint stride = _a.Stride;

        // Past the edge, the last column is computed again and not stored.
        int last = _c.Columns - 1 - j;
        nint b1 = Math.Min(1, last) * across;
        nint b2 = Math.Min(2, last) * across;
        nint b3 = Math.Min(3, last) * across;
        ref double cornerOfA = ref _a[i, first];
        ref double cornerOfB = ref Unsafe.Add(ref GetReference(_b.Values), first * down + j * across);

        // The upper and lower vectors of the four columns.
        T u0 = 0.0;
        T u1 = 0.0;
        T u2 = 0.0;
        T u3 = 0.0;
        T v0 = 0.0;
        T v1 = 0.0;
        T v2 = 0.0;
        T v3 = 0.0;
        nint inA = 0;
        nint inB = 0;
        for (nint k = 0; k < depth; k++)
        {
            ref double row = ref Unsafe.Add(ref cornerOfB, inB);
            T top = T.Load(in Unsafe.Add(ref cornerOfA, inA), 0);
            T bottom = T.Load(in Unsafe.Add(ref cornerOfA, inA), lower);
            Add(top, bottom, row, ref u0, ref v0);
            Add(top, bottom, Unsafe.Add(ref row, b1), ref u1, ref v1);
            Add(top, bottom, Unsafe.Add(ref row, b2), ref u2, ref v2);
            Add(top, bottom, Unsafe.Add(ref row, b3), ref u3, ref v3);
            inA += stride;
            inB += down;
        }

        Store(u0, v0, ref _c[i, j], lower);
        if (last >= 1)
            Store(u1, v1, ref _c[i, j + 1], lower);
        if (last >= 2)
            Store(u2, v2, ref _c[i, j + 2], lower);
        if (last >= 3)
            Store(u3, v3, ref _c[i, j + 3], lower);
    }

    [MethodImpl(Inline)]
    private static void Add<T>(T top, T bottom, T factor, ref T upper, ref T lower)
        where T : struct, ILanes<T>
    {
        upper = T.MultiplyAdd(top, factor, upper);
        lower = T.MultiplyAdd(bottom, factor, lower);
    }

    /// <summary>Both vectors are read before either is written, so where they overlap they write the same values.</summary>
    [MethodImpl(Inline)]
    private void Store<T>(T top, T bottom, ref double column, int lower)
        where T : struct, ILanes<T>
    {
        top = T.MultiplyAdd(alpha, top, T.Load(in column, 0));
        T.MultiplyAdd(alpha, bottom, T.Load(in column, lower)).Store(ref column, lower);
        top.Store(ref column, 0);
    }
}
