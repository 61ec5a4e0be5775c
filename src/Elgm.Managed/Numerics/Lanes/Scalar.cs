using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>One double, for processors without vectors and for single values.</summary>
internal readonly struct Scalar(double value) : ILanes<Scalar>
{
    private readonly double _value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => 1;
    }

    private long Bits
    {
        [MethodImpl(Inline)]
        get => BitConverter.DoubleToInt64Bits(_value);
    }

    [MethodImpl(Inline)]
    public static implicit operator Scalar(double value) => new(value);

    [MethodImpl(Inline)]
    public static Scalar operator +(Scalar a, Scalar b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static Scalar operator -(Scalar a, Scalar b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static Scalar operator -(Scalar a) => new(-a._value);

    [MethodImpl(Inline)]
    public static Scalar operator *(Scalar a, Scalar b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static Scalar operator /(Scalar a, Scalar b) => new(a._value / b._value);

    [MethodImpl(Inline)]
    public static Scalar operator |(Scalar a, Scalar b) => FromBits(a.Bits | b.Bits);

    [MethodImpl(Inline)]
    public static Scalar operator <<(Scalar a, int bits) => FromBits(a.Bits << bits);

    [MethodImpl(Inline)]
    public static Scalar operator >>>(Scalar a, int bits) => FromBits(a.Bits >>> bits);

    [MethodImpl(Inline)]
    public static Scalar Load(ref readonly double source, int offset) =>
        new(Unsafe.Add(ref Unsafe.AsRef(in source), offset));

    [MethodImpl(Inline)]
    public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) =>
        new(double.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Scalar Abs(Scalar a) => new(Math.Abs(a._value));

    [MethodImpl(Inline)]
    public static Scalar Sqrt(Scalar a) => new(Math.Sqrt(a._value));

    [MethodImpl(Inline)]
    public static Scalar Min(Scalar a, Scalar b) => new(double.MinNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Scalar Max(Scalar a, Scalar b) => new(double.MaxNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Scalar LessThan(Scalar a, Scalar b) => FromBits(a._value < b._value ? -1 : 0);

    [MethodImpl(Inline)]
    public static Scalar Select(Scalar mask, Scalar whenSet, Scalar otherwise) => mask.Bits != 0 ? whenSet : otherwise;

    [MethodImpl(Inline)]
    public void Store(ref double destination, int offset) => Unsafe.Add(ref destination, offset) = _value;

    [MethodImpl(Inline)]
    public double Sum() => _value;

    [MethodImpl(Inline)]
    private static Scalar FromBits(long bits) => new(BitConverter.Int64BitsToDouble(bits));
}
