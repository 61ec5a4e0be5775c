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

    private readonly Panel _a = a,
        _b = b,
        _c = c;

    [MethodImpl(Hot)]
    public double Run<T>()
        where T : struct, ILanes<T>
    {
        int rows = _c.Rows;
        if (rows < T.Count)
            return rows >= Lanes256.Count ? Run<Lanes256>()
                : rows >= Lanes128.Count ? Run<Lanes128>()
                : Run<Scalar>();
        for (int first = 0; first < _a.Columns; first += Depth)
        {
            for (int i = 0, height; i < rows; i += height)
            {
                height =
                    i == 0 && rows % (2 * T.Count) is var rest && rest > 0 && rest < T.Count
                        ? T.Count
                        : Math.Min(2 * T.Count, rows - i);
                for (int j = 0; j < _c.Columns; j += 4)
                    Tile<T>(i, height - T.Count, j, first, Math.Min(Depth, _a.Columns - first));
            }
        }

        return 0;
    }

    [MethodImpl(Inline)]
    private void Tile<T>(int i, int lower, int j, int first, int depth)
        where T : struct, ILanes<T>
    {
        (nint down, nint across, nint stride) = transposeB ? (_b.Stride, 1, _a.Stride) : (1, _b.Stride, _a.Stride);
        (int j1, int j2, int j3) = (
            Math.Min(1, _c.Columns - 1 - j),
            Math.Min(2, _c.Columns - 1 - j),
            Math.Min(3, _c.Columns - 1 - j)
        );
        (nint b1, nint b2, nint b3) = (j1 * across, j2 * across, j3 * across);
        ref double x = ref _a[i, first],
            y = ref Unsafe.Add(ref GetReference(_b.Values), first * down + j * across);
        T u0 = 0.0,
            u1 = 0.0,
            u2 = 0.0,
            u3 = 0.0,
            v0 = 0.0,
            v1 = 0.0,
            v2 = 0.0,
            v3 = 0.0;
        for (nint k = 0, p = 0, q = 0; k < depth; k++, p += stride, q += down)
        {
            ref double row = ref Unsafe.Add(ref y, q);
            T top = T.Load(in Unsafe.Add(ref x, p), 0),
                bottom = T.Load(in Unsafe.Add(ref x, p), lower);
            Add(top, bottom, row, ref u0, ref v0);
            Add(top, bottom, Unsafe.Add(ref row, b1), ref u1, ref v1);
            Add(top, bottom, Unsafe.Add(ref row, b2), ref u2, ref v2);
            Add(top, bottom, Unsafe.Add(ref row, b3), ref u3, ref v3);
        }

        Store(u0, v0, ref _c[i, j], lower);
        if (j1 == 1)
            Store(u1, v1, ref _c[i, j + 1], lower);
        if (j2 == 2)
            Store(u2, v2, ref _c[i, j + 2], lower);
        if (j3 == 3)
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
