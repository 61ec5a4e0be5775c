using System.Runtime.CompilerServices;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Elgm.Numerics;

/// <summary>The loops of <see cref="Simd"/>. Slicing on entry checks the lengths, and the loops then trust them.</summary>
internal sealed class Simd<T>(string name, bool isAccelerated) : Simd
    where T : struct, ILanes<T>
{
    public override string Name => name;

    public override bool IsAccelerated => isAccelerated;

    private static ReadOnlySpan<double> LaneNumbers => [0, 1, 2, 3, 4, 5, 6, 7];

    public override double Run<TLoop>(TLoop loop) => loop.Run<T>();

    [MethodImpl(Hot)]
    public override double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => DotInline(a, b);

    [MethodImpl(Hot)]
    public override void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> destination) =>
        AddScaledInline(scale, x, destination);

    [MethodImpl(Hot)]
    public override void Scale(double scale, Span<double> values)
    {
        int i = 0;
        for (; i + T.Count <= values.Length; i += T.Count)
            (T.Load(in GetReference(values), i) * scale).Store(ref GetReference(values), i);
        for (; i < values.Length; i++)
            values[i] *= scale;
    }

    [MethodImpl(Hot)]
    public override void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> destination)
    {
        ref double x = ref GetReference(a);
        ref double y = ref GetReference(b[..a.Length]);
        ref double z = ref GetReference(destination[..a.Length]);
        int i = 0;
        for (; i + T.Count <= a.Length; i += T.Count)
            (T.Load(in x, i) * T.Load(in y, i)).Store(ref z, i);
        for (; i < a.Length; i++)
            destination[i] = a[i] * b[i];
    }

    [MethodImpl(Hot)]
    public override void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> destination)
    {
        ref double x = ref GetReference(a);
        ref double y = ref GetReference(b[..a.Length]);
        ref double z = ref GetReference(destination[..a.Length]);
        int i = 0;
        for (; i + T.Count <= a.Length; i += T.Count)
            T.MultiplyAdd(T.Load(in x, i), T.Load(in y, i), T.Load(in z, i)).Store(ref z, i);
        for (; i < a.Length; i++)
            destination[i] += a[i] * b[i];
    }

    [MethodImpl(Hot)]
    public override void AddColumns(
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        double scale,
        ReadOnlySpan<double> matrix,
        Span<double> destination
    )
    {
        for (int k = 0; k < columns.Length; k++)
        {
            if (columns[k] < 0)
                continue;
            ReadOnlySpan<double> column = matrix.Slice(columns[k] * destination.Length, destination.Length);
            AddScaledInline(scale * values[k], column, destination);
        }
    }

    [MethodImpl(Hot)]
    public override void AddToColumns(
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        double scale,
        ReadOnlySpan<double> x,
        Span<double> matrix
    )
    {
        for (int k = 0; k < columns.Length; k++)
        {
            if (columns[k] >= 0)
                AddScaledInline(scale * values[k], x, matrix[(columns[k] * x.Length)..]);
        }
    }

    [MethodImpl(Hot)]
    public override void DotBySegment(
        ReadOnlySpan<int> lengths,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> sums
    )
    {
        if (lengths.Length == a.Length)
        {
            Multiply(a, b, sums);
            return;
        }

        int start = 0;
        for (int s = 0; s < lengths.Length; s++)
        {
            sums[s] = DotInline(a.Slice(start, lengths[s]), b[start..]);
            start += lengths[s];
        }
    }

    [MethodImpl(Hot)]
    public override void AddScaledBySegment(
        ReadOnlySpan<int> lengths,
        ReadOnlySpan<double> scales,
        ReadOnlySpan<double> x,
        Span<double> destination
    )
    {
        if (lengths.Length == x.Length)
        {
            AddProduct(x, scales, destination);
            return;
        }

        int start = 0;
        for (int s = 0; s < lengths.Length; s++)
        {
            AddScaledInline(scales[s], x.Slice(start, lengths[s]), destination[start..]);
            start += lengths[s];
        }
    }

    [MethodImpl(Inline)]
    private static double DotInline(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref GetReference(a);
        ref double y = ref GetReference(b[..a.Length]);
        double total = 0;
        int i = 0;
        if (a.Length >= T.Count)
        {
            // Two sums, so that one multiply-add need not wait for the last.
            T even = 0.0;
            T odd = 0.0;
            for (; i + 2 * T.Count <= a.Length; i += 2 * T.Count)
            {
                even = T.MultiplyAdd(T.Load(in x, i), T.Load(in y, i), even);
                odd = T.MultiplyAdd(T.Load(in x, i + T.Count), T.Load(in y, i + T.Count), odd);
            }

            if (i + T.Count <= a.Length)
            {
                even = T.MultiplyAdd(T.Load(in x, i), T.Load(in y, i), even);
                i += T.Count;
            }

            // The last vector overlaps the one before, and only its new lanes count.
            int last = a.Length - T.Count;
            T isNew = T.LessThan(i - last - 0.5, T.Load(in LaneNumbers[0], 0));
            odd += T.Select(isNew, T.Load(in x, last) * T.Load(in y, last), 0.0);
            return (even + odd).Sum();
        }

        for (; i < a.Length; i++)
            total += Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i);
        return total;
    }

    [MethodImpl(Inline)]
    private static void AddScaledInline(double scale, ReadOnlySpan<double> x, Span<double> destination)
    {
        ref double from = ref GetReference(x);
        ref double to = ref GetReference(destination[..x.Length]);
        T scales = scale;
        int last = x.Length - T.Count;
        if (last < 0)
        {
            for (int i = 0; i < x.Length; i++)
                Unsafe.Add(ref to, i) += scale * Unsafe.Add(ref from, i);
            return;
        }

        // The last vector may overlap the one before, so it is read before any is written.
        T ending = T.MultiplyAdd(scales, T.Load(in from, last), T.Load(in to, last));
        for (int i = 0; i < last; i += T.Count)
            T.MultiplyAdd(scales, T.Load(in from, i), T.Load(in to, i)).Store(ref to, i);
        ending.Store(ref to, last);
    }
}
