using System.Runtime.CompilerServices;

namespace Elgm.Numerics;

/// <summary>Whether a <see cref="Jet{T, TOrder}"/> carries its second direction. The compiler drops what it does not.</summary>
internal interface IOrder
{
    static abstract bool IsMixed { get; }
}

internal readonly struct SecondOrder : IOrder
{
    public static bool IsMixed
    {
        [MethodImpl(Inline)]
        get => false;
    }
}

internal readonly struct MixedOrder : IOrder
{
    public static bool IsMixed
    {
        [MethodImpl(Inline)]
        get => true;
    }
}

/// <summary>
/// Forward-mode differentiation on lanes: a value with two derivatives along a direction d and, in the mixed order, the
/// derivative of each of those along a direction e. Every derivative that a fit needs is one of these.
/// </summary>
internal struct Jet<T, TOrder> : IReal<Jet<T, TOrder>>
    where T : struct, ILanes<T>
    where TOrder : struct, IOrder
{
    // The value f, then ∂f/∂d and ∂²f/∂d².
    public T V;
    public T D;
    public T DD;

    // The derivative of each of those along e.
    public T E;
    public T ED;
    public T EDD;

    [MethodImpl(Inline)]
    public static implicit operator Jet<T, TOrder>(double value) => new() { V = value };

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> operator +(Jet<T, TOrder> a, Jet<T, TOrder> b)
    {
        Jet<T, TOrder> y = Second(a.V + b.V, a.D + b.D, a.DD + b.DD);
        if (TOrder.IsMixed)
        {
            y.E = a.E + b.E;
            y.ED = a.ED + b.ED;
            y.EDD = a.EDD + b.EDD;
        }

        return y;
    }

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> operator -(Jet<T, TOrder> a, Jet<T, TOrder> b)
    {
        Jet<T, TOrder> y = Second(a.V - b.V, a.D - b.D, a.DD - b.DD);
        if (TOrder.IsMixed)
        {
            y.E = a.E - b.E;
            y.ED = a.ED - b.ED;
            y.EDD = a.EDD - b.EDD;
        }

        return y;
    }

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> operator -(Jet<T, TOrder> a) => default(Jet<T, TOrder>) - a;

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> operator *(Jet<T, TOrder> a, Jet<T, TOrder> b)
    {
        Jet<T, TOrder> y = Second(a.V * b.V, a.D * b.V + a.V * b.D, a.DD * b.V + a.D * b.D * 2.0 + a.V * b.DD);
        if (TOrder.IsMixed)
        {
            y.E = a.E * b.V + a.V * b.E;
            y.ED = a.ED * b.V + a.E * b.D + a.D * b.E + a.V * b.ED;
            y.EDD = a.EDD * b.V + a.E * b.DD + a.DD * b.E + a.V * b.EDD + (a.ED * b.D + a.D * b.ED) * 2.0;
        }

        return y;
    }

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> operator /(Jet<T, TOrder> a, Jet<T, TOrder> b) => a * b.Apply(Smooth.Reciprocal(b.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Exp(Jet<T, TOrder> x) => x.Apply(Smooth.Exp(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Log(Jet<T, TOrder> x) => x.Apply(Smooth.Log(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Log1P(Jet<T, TOrder> x) => x.Apply(Smooth.Log1P(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Log1MinusExp(Jet<T, TOrder> x) => x.Apply(Smooth.Log1MinusExp(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Softplus(Jet<T, TOrder> x) => x.Apply(Smooth.Softplus(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> Sqrt(Jet<T, TOrder> x) => x.Apply(Smooth.Sqrt(x.V));

    public static Jet<T, TOrder> Pow(Jet<T, TOrder> x, Jet<T, TOrder> y) => Exp(y * Log(x));

    /// <summary>Its argument seldom depends on the predictor, and derivatives of zero are not worth their cost.</summary>
    [MethodImpl(Inline)]
    public static Jet<T, TOrder> LogGamma(Jet<T, TOrder> x)
    {
        bool isConstant = (T.Abs(x.D) + T.Abs(x.DD) + T.Abs(x.E) + T.Abs(x.ED) + T.Abs(x.EDD)).Sum() == 0;
        return x.Apply(isConstant ? new(Smooth.LogGammaValue(x.V), 0.0, 0.0, 0.0) : Smooth.LogGamma(x.V));
    }

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> LogNormalCdf(Jet<T, TOrder> x) => x.Apply(Smooth.LogNormalCdf(x.V));

    [MethodImpl(Inline)]
    public static Jet<T, TOrder> IfLess(
        Jet<T, TOrder> a,
        Jet<T, TOrder> b,
        Jet<T, TOrder> ifLess,
        Jet<T, TOrder> otherwise
    )
    {
        T mask = T.LessThan(a.V, b.V);
        Jet<T, TOrder> y = Second(
            T.Select(mask, ifLess.V, otherwise.V),
            T.Select(mask, ifLess.D, otherwise.D),
            T.Select(mask, ifLess.DD, otherwise.DD)
        );
        if (TOrder.IsMixed)
        {
            y.E = T.Select(mask, ifLess.E, otherwise.E);
            y.ED = T.Select(mask, ifLess.ED, otherwise.ED);
            y.EDD = T.Select(mask, ifLess.EDD, otherwise.EDD);
        }

        return y;
    }

    /// <summary>A copy made field by field, since one of the whole struct would be a call to memmove.</summary>
    [MethodImpl(Inline)]
    public readonly Jet<T, TOrder> Copy() =>
        new()
        {
            V = V,
            D = D,
            DD = DD,
            E = E,
            ED = ED,
            EDD = EDD,
        };

    [MethodImpl(Inline)]
    private static Jet<T, TOrder> Second(T value, T first, T second) =>
        new()
        {
            V = value,
            D = first,
            DD = second,
            E = 0.0,
            ED = 0.0,
            EDD = 0.0,
        };

    /// <summary>The chain rule, given a function's derivatives at this value.</summary>
    [MethodImpl(Inline)]
    private readonly Jet<T, TOrder> Apply(Taylor<T> f)
    {
        T squared = D * D;
        Jet<T, TOrder> y = Second(f.Value, f.First * D, f.Second * squared + f.First * DD);
        if (TOrder.IsMixed)
        {
            y.E = f.First * E;
            y.ED = f.Second * D * E + f.First * ED;
            y.EDD = f.Third * squared * E + f.Second * (D * ED * 2.0 + DD * E) + f.First * EDD;
        }

        return y;
    }
}
