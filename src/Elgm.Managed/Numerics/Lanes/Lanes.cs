using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Elgm.Numerics;

// .NET keeps the interface of its own vector types internal, so each is wrapped here. No formula is repeated by width.

/// <summary>Eight doubles in a 512-bit register.</summary>
internal readonly struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> _value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector512<double>.Count;
    }

    [MethodImpl(Inline)]
    public static implicit operator Lanes512(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 a) => new(-a._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a._value / b._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator |(Lanes512 a, Lanes512 b) => new(a._value | b._value);

    [MethodImpl(Inline)]
    public static Lanes512 operator <<(Lanes512 a, int bits) => new(a._value << bits);

    [MethodImpl(Inline)]
    public static Lanes512 operator >>>(Lanes512 a, int bits) => new(a._value >>> bits);

    [MethodImpl(Inline)]
    public static Lanes512 Load(ref readonly double source, int offset) =>
        new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a._value));

    [MethodImpl(Inline)]
    public static Lanes512 Sqrt(Lanes512 a) => new(Vector512.Sqrt(a._value));

    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes512 LessThan(Lanes512 a, Lanes512 b) => new(Vector512.LessThan(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whenSet, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(mask._value, whenSet._value, otherwise._value));

    [MethodImpl(Inline)]
    public void Store(ref double destination, int offset) => _value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Inline)]
    public double Sum() => Vector512.Sum(_value);
}

/// <summary>Four doubles in a 256-bit register.</summary>
internal readonly struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> _value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector256<double>.Count;
    }

    [MethodImpl(Inline)]
    public static implicit operator Lanes256(double value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator -(Lanes256 a) => new(-a._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a._value / b._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator |(Lanes256 a, Lanes256 b) => new(a._value | b._value);

    [MethodImpl(Inline)]
    public static Lanes256 operator <<(Lanes256 a, int bits) => new(a._value << bits);

    [MethodImpl(Inline)]
    public static Lanes256 operator >>>(Lanes256 a, int bits) => new(a._value >>> bits);

    [MethodImpl(Inline)]
    public static Lanes256 Load(ref readonly double source, int offset) =>
        new(Vector256.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a._value));

    [MethodImpl(Inline)]
    public static Lanes256 Sqrt(Lanes256 a) => new(Vector256.Sqrt(a._value));

    [MethodImpl(Inline)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes256 LessThan(Lanes256 a, Lanes256 b) => new(Vector256.LessThan(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 whenSet, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(mask._value, whenSet._value, otherwise._value));

    [MethodImpl(Inline)]
    public void Store(ref double destination, int offset) => _value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Inline)]
    public double Sum() => Vector256.Sum(_value);
}

/// <summary>Two doubles in a 128-bit register.</summary>
internal readonly struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> _value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector128<double>.Count;
    }

    [MethodImpl(Inline)]
    public static implicit operator Lanes128(double value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a._value + b._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a._value - b._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator -(Lanes128 a) => new(-a._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a._value * b._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a._value / b._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator |(Lanes128 a, Lanes128 b) => new(a._value | b._value);

    [MethodImpl(Inline)]
    public static Lanes128 operator <<(Lanes128 a, int bits) => new(a._value << bits);

    [MethodImpl(Inline)]
    public static Lanes128 operator >>>(Lanes128 a, int bits) => new(a._value >>> bits);

    [MethodImpl(Inline)]
    public static Lanes128 Load(ref readonly double source, int offset) =>
        new(Vector128.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(Inline)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a._value));

    [MethodImpl(Inline)]
    public static Lanes128 Sqrt(Lanes128 a) => new(Vector128.Sqrt(a._value));

    [MethodImpl(Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes128 LessThan(Lanes128 a, Lanes128 b) => new(Vector128.LessThan(a._value, b._value));

    [MethodImpl(Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 whenSet, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(mask._value, whenSet._value, otherwise._value));

    [MethodImpl(Inline)]
    public void Store(ref double destination, int offset) => _value.StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Inline)]
    public double Sum() => Vector128.Sum(_value);
}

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
