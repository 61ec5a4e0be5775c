using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>
/// The steps that lead to a result, in order. It is replayed one step at a time over several values, so that each loop
/// is small enough to compile well however long the formula is. Step k has the stretch k of the caller's storage.
/// </summary>
internal sealed class Tape
{
    private readonly int[][] _operands;

    /// <param name="result">The last step.</param>
    /// <param name="isGiven">Whether the caller supplies a step's values, so that what leads to it is left out.</param>
    public Tape(TapeStep result, Func<TapeStep, bool> isGiven)
    {
        TapeStep[] Needs(TapeStep step) => isGiven(step) ? [] : step.Operands;

        // Depth first, on a stack of its own since a formula may be long. A step is placed once its operands are.
        var places = new OrderedDictionary<TapeStep, int>();
        var pending = new Stack<TapeStep>([result]);
        while (pending.TryPeek(out TapeStep? step))
        {
            if (Array.Find(Needs(step), operand => !places.ContainsKey(operand)) is { } next)
                pending.Push(next);
            else
                places[pending.Pop()] = places.Count;
        }

        Steps = [.. places.Keys];
        _operands = [.. Steps.Select(step => Array.ConvertAll(Needs(step), operand => places[operand]))];
    }

    public TapeStep[] Steps { get; }

    /// <summary>Computes the first <paramref name="count"/> values of a step that is not given, where stretches are <paramref name="stride"/> long.</summary>
    [MethodImpl(Hot)]
    public void Replay<T>(int step, T[] storage, int stride, int count)
        where T : struct, IReal<T>
    {
        Operation operation = Steps[step].Operation;
        int[] from = _operands[step];
        Span<T> y = storage.AsSpan(step * stride, count);
        if (operation == Operation.Constant)
        {
            y.Fill(Steps[step].Number);
            return;
        }

        ReadOnlySpan<T> a = storage.AsSpan(from[0] * stride);
        ReadOnlySpan<T> b = storage.AsSpan(from[Math.Min(1, from.Length - 1)] * stride);
        switch (operation)
        {
            case Operation.Add:
                Sum(a, b, y);
                break;
            case Operation.Subtract:
                Difference(a, b, y);
                break;
            case Operation.Multiply:
                Product(a, b, y);
                break;
            case Operation.IfLess:
                Choose(a, b, storage.AsSpan(from[2] * stride), storage.AsSpan(from[3] * stride), y);
                break;
            case Operation.Reciprocal:
                Each<T, Reciprocal>(a, y);
                break;
            case Operation.Exp:
                Each<T, Exp>(a, y);
                break;
            case Operation.Log:
                Each<T, Log>(a, y);
                break;
            case Operation.Log1P:
                Each<T, Log1P>(a, y);
                break;
            case Operation.Log1MinusExp:
                Each<T, Log1MinusExp>(a, y);
                break;
            case Operation.Softplus:
                Each<T, Softplus>(a, y);
                break;
            case Operation.Sqrt:
                Each<T, Sqrt>(a, y);
                break;
            case Operation.LogGamma:
                Each<T, LogGamma>(a, y);
                break;
            case Operation.LogNormalCdf:
                Each<T, LogNormalCdf>(a, y);
                break;
            default:
                throw new UnreachableException();
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Sum<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> y)
        where T : struct, IReal<T>
    {
        for (int i = 0; i < y.Length; i++)
            y[i] = a[i] + b[i];
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Difference<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> y)
        where T : struct, IReal<T>
    {
        for (int i = 0; i < y.Length; i++)
            y[i] = a[i] - b[i];
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Product<T>(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> y)
        where T : struct, IReal<T>
    {
        for (int i = 0; i < y.Length; i++)
            y[i] = a[i] * b[i];
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Choose<T>(
        ReadOnlySpan<T> a,
        ReadOnlySpan<T> b,
        ReadOnlySpan<T> ifLess,
        ReadOnlySpan<T> otherwise,
        Span<T> y
    )
        where T : struct, IReal<T>
    {
        for (int i = 0; i < y.Length; i++)
            y[i] = T.IfLess(a[i], b[i], ifLess[i], otherwise[i]);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Each<T, TFunction>(ReadOnlySpan<T> a, Span<T> y)
        where T : struct, IReal<T>
        where TFunction : struct, IUnary
    {
        for (int i = 0; i < y.Length; i++)
            y[i] = TFunction.At(a[i]);
    }

    private interface IUnary
    {
        static abstract T At<T>(T x)
            where T : struct, IReal<T>;
    }

    private readonly struct Reciprocal : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => 1 / x;
    }

    private readonly struct Exp : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Exp(x);
    }

    private readonly struct Log : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Log(x);
    }

    private readonly struct Log1P : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Log1P(x);
    }

    private readonly struct Log1MinusExp : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Log1MinusExp(x);
    }

    private readonly struct Softplus : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Softplus(x);
    }

    private readonly struct Sqrt : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.Sqrt(x);
    }

    private readonly struct LogGamma : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.LogGamma(x);
    }

    private readonly struct LogNormalCdf : IUnary
    {
        [MethodImpl(Inline)]
        static T IUnary.At<T>(T x) => T.LogNormalCdf(x);
    }
}
