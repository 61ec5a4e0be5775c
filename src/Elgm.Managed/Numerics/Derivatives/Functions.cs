namespace Elgm.Numerics;

/// <summary>Derivatives of a caller's function of one variable.</summary>
internal static class Functions
{
    public static (double Value, double First, double Second) Expand(this IFunction function, double x)
    {
        Jet<Scalar, SecondOrder> y = function.At(new Jet<Scalar, SecondOrder> { V = x, D = 1.0 });
        return (y.V.Sum(), y.D.Sum(), y.DD.Sum());
    }
}
