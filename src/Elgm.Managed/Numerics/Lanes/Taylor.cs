using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>A function's value and first three derivatives.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Taylor<T>(T value, T first, T second, T third)
{
    public readonly T Value = value;
    public readonly T First = first;
    public readonly T Second = second;
    public readonly T Third = third;
}
