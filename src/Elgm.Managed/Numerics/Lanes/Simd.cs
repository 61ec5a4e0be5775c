using System.Runtime.Intrinsics;

namespace Elgm.Numerics;

/// <summary>The loops over spans that everything else is built from, at one vector width.</summary>
/// <remarks>
/// Sums are taken in an order that depends on the length alone. TensorPrimitives also looks at the address, so its
/// results would change from one run to the next.
/// </remarks>
internal abstract class Simd
{
    /// <summary>The most lanes of any width. A span padded to a multiple of it needs no remainder loop.</summary>
    public const int MostLanes = 8;

    /// <summary>No vectors at all.</summary>
    public static Simd OneLane { get; } = new Simd<Scalar>("Scalar", true);

    /// <summary>Every width, the widest first. One that the processor lacks still runs, in software.</summary>
    public static IReadOnlyList<Simd> All { get; } =
    [
        new Simd<Lanes512>("Vector512", Vector512.IsHardwareAccelerated),
        new Simd<Lanes256>("Vector256", Vector256.IsHardwareAccelerated),
        new Simd<Lanes128>("Vector128", Vector128.IsHardwareAccelerated),
        OneLane,
    ];

    public abstract string Name { get; }

    public abstract bool IsAccelerated { get; }

    /// <summary>Runs a loop of the caller's at this width.</summary>
    public abstract double Run<TLoop>(TLoop loop)
        where TLoop : ILaneLoop, allows ref struct;

    /// <summary>Σ a·b.</summary>
    public abstract double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b);

    /// <summary>destination += scale · x.</summary>
    public abstract void AddScaled(double scale, ReadOnlySpan<double> x, Span<double> destination);

    /// <summary>values ← scale · values.</summary>
    public abstract void Scale(double scale, Span<double> values);

    /// <summary>destination = a·b, element by element.</summary>
    public abstract void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> destination);

    /// <summary>destination += a·b, element by element.</summary>
    public abstract void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> destination);

    /// <summary>destination += scale · Az, for a sparse z (a column of −1 is no entry) and A by columns of the destination's length.</summary>
    public abstract void AddColumns(
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        double scale,
        ReadOnlySpan<double> matrix,
        Span<double> destination
    );

    /// <summary>A += scale · xzᵀ, for such a z and A by columns of x's length.</summary>
    public abstract void AddToColumns(
        ReadOnlySpan<int> columns,
        ReadOnlySpan<double> values,
        double scale,
        ReadOnlySpan<double> x,
        Span<double> matrix
    );

    /// <summary>sums[s] = Σ a·b over segment s, the segments lying end to end with the given lengths.</summary>
    public abstract void DotBySegment(
        ReadOnlySpan<int> lengths,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> sums
    );

    /// <summary>destination += scales[s] · x over each segment s.</summary>
    public abstract void AddScaledBySegment(
        ReadOnlySpan<int> lengths,
        ReadOnlySpan<double> scales,
        ReadOnlySpan<double> x,
        Span<double> destination
    );
}

/// <summary>A loop that is written once for every vector width, and gives a sum.</summary>
internal interface ILaneLoop
{
    double Run<T>()
        where T : struct, ILanes<T>;
}
