namespace Elgm;

/// <summary>
/// The number type that a caller's own formulas are written over. Elgm runs a formula on types that carry derivatives
/// and several rows at once, so it has no <c>if</c> on values: use <see cref="IfLess"/>. Only Elgm implements this.
/// </summary>
/// <typeparam name="T">The implementing type.</typeparam>
public interface IReal<T>
    where T : struct, IReal<T>
{
    /// <summary>A constant.</summary>
    static abstract implicit operator T(double value);

    /// <summary>The sum.</summary>
    static abstract T operator +(T a, T b);

    /// <summary>The difference.</summary>
    static abstract T operator -(T a, T b);

    /// <summary>The negative.</summary>
    static abstract T operator -(T a);

    /// <summary>The product.</summary>
    static abstract T operator *(T a, T b);

    /// <summary>The quotient.</summary>
    static abstract T operator /(T a, T b);

    /// <summary>eˣ; zero below −708 and infinite above 700.</summary>
    static abstract T Exp(T x);

    /// <summary>The natural logarithm; −∞ at zero and NaN below it.</summary>
    static abstract T Log(T x);

    /// <summary>log(1 + x), accurate for small x; −∞ at −1 and NaN below it.</summary>
    static abstract T Log1P(T x);

    /// <summary>log(1 − eˣ), accurate for every negative x; −∞ at zero and NaN above it. It takes a log probability to its complement's.</summary>
    static abstract T Log1MinusExp(T x);

    /// <summary>log(1 + eˣ), which never overflows. Its negative at −x is the logarithm of the logistic function.</summary>
    static abstract T Softplus(T x);

    /// <summary>The square root; NaN below zero.</summary>
    static abstract T Sqrt(T x);

    /// <summary>xʸ for a positive x.</summary>
    static abstract T Pow(T x, T y);

    /// <summary>log Γ(x) for a positive x, and otherwise NaN.</summary>
    static abstract T LogGamma(T x);

    /// <summary>log Φ(x), the logarithm of the standard normal distribution function, accurate in both tails.</summary>
    static abstract T LogNormalCdf(T x);

    /// <summary><paramref name="ifLess"/> where a &lt; b, and otherwise <paramref name="otherwise"/>. The one not chosen may be NaN.</summary>
    static abstract T IfLess(T a, T b, T ifLess, T otherwise);
}

/// <summary>A smooth function of one variable, written once for every number type.</summary>
public interface IFunction
{
    /// <summary>The function's value.</summary>
    T At<T>(T x)
        where T : struct, IReal<T>;
}
