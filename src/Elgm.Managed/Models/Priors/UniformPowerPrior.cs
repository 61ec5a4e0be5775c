namespace Elgm.Models;

/// <summary>xᵏ is uniform on (−1, 1), for an odd k. It suits a correlation that is seen only k steps apart.</summary>
internal sealed class UniformPowerPrior(double power) : PriorDensity(Kind.Name, [power]), IFunction
{
    public static PriorKind Kind { get; } = new("uniform_power", ["k"], given => new UniformPowerPrior(given[0]));

    public override Interval Support => Interval.Correlation;

    public override (bool Holds, string Rule) Requirement =>
        (power > 0 && double.IsOddInteger(power), "an odd, positive k");

    /// <summary>The density vanishes at zero, so it has two modes on any scale but that of xᵏ.</summary>
    public override IFunction Scale => this;

    public override (double Value, double Slope) LogDensity(double x) =>
        (Math.Log(power / 2) + (power - 1) * Math.Log(Math.Abs(x)), (power - 1) / x);

    /// <summary>
    /// The x for which xᵏ = tanh(θ / 2). Its slope is infinite at zero, which a tiny shift steps over.
    /// </summary>
    public T At<T>(T theta)
        where T : struct, IReal<T>
    {
        T size = T.IfLess(theta, 0, -theta, theta) + 1e-12;
        T root = T.Exp((T.Log1MinusExp(-size) - T.Softplus(-size)) / power);
        return T.IfLess(theta, 0, -root, root);
    }
}
