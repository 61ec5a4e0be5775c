namespace Elgm.Numerics;

/// <summary>
/// A number that records what is done to it. A formula over <see cref="IReal{T}"/> cannot branch on values, so one call
/// with these is the whole formula.
/// </summary>
internal readonly struct Recorded(TapeStep step) : IReal<Recorded>
{
    /// <summary>The default value, as in a new array, is zero.</summary>
    public TapeStep Step => step ?? new(Operation.Constant, []);

    public static implicit operator Recorded(double value) => new(new(Operation.Constant, [], value));

    public static Recorded operator +(Recorded a, Recorded b) => Of(Operation.Add, a, b);

    public static Recorded operator -(Recorded a, Recorded b) => Of(Operation.Subtract, a, b);

    public static Recorded operator -(Recorded a) => 0 - a;

    public static Recorded operator *(Recorded a, Recorded b) => Of(Operation.Multiply, a, b);

    public static Recorded operator /(Recorded a, Recorded b) => a * Of(Operation.Reciprocal, b);

    public static Recorded Exp(Recorded x) => Of(Operation.Exp, x);

    public static Recorded Log(Recorded x) => Of(Operation.Log, x);

    public static Recorded Log1P(Recorded x) => Of(Operation.Log1P, x);

    public static Recorded Log1MinusExp(Recorded x) => Of(Operation.Log1MinusExp, x);

    public static Recorded Softplus(Recorded x) => Of(Operation.Softplus, x);

    public static Recorded Sqrt(Recorded x) => Of(Operation.Sqrt, x);

    public static Recorded Pow(Recorded x, Recorded y) => Exp(y * Log(x));

    public static Recorded LogGamma(Recorded x) => Of(Operation.LogGamma, x);

    public static Recorded LogNormalCdf(Recorded x) => Of(Operation.LogNormalCdf, x);

    public static Recorded IfLess(Recorded a, Recorded b, Recorded ifLess, Recorded otherwise) =>
        Of(Operation.IfLess, a, b, ifLess, otherwise);

    private static Recorded Of(Operation operation, params Recorded[] operands) =>
        new(new(operation, [.. operands.Select(operand => operand.Step)]));
}
