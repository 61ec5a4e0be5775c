namespace Elgm.Numerics;

/// <summary>
/// Some doubles that are worked on at once. A formula written over this interface is compiled for each vector width.
/// Comparisons give masks: lanes with every bit set or none.
/// </summary>
/// <remarks>.NET keeps the interface of its own vector types internal, so each has a wrapper that implements this.</remarks>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator |(T a, T b);

    /// <summary>Shifts each lane's bits.</summary>
    static abstract T operator <<(T a, int bits);

    /// <summary>Shifts each lane's bits, bringing in zeros.</summary>
    static abstract T operator >>>(T a, int bits);

    /// <summary>Reads from <paramref name="offset"/> on, with no bounds check.</summary>
    static abstract T Load(ref readonly double source, int offset);

    /// <summary>a · b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    /// <summary>The smaller; unspecified for NaN.</summary>
    static abstract T Min(T a, T b);

    /// <summary>The larger; unspecified for NaN.</summary>
    static abstract T Max(T a, T b);

    static abstract T LessThan(T a, T b);

    static abstract T Select(T mask, T whenSet, T otherwise);

    /// <summary>Writes from <paramref name="offset"/> on, with no bounds check.</summary>
    void Store(ref double destination, int offset);

    double Sum();
}
