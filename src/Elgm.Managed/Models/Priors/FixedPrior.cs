namespace Elgm.Models;

/// <summary>All the mass at one value, so that the hyperparameter is not integrated over.</summary>
internal sealed class FixedPrior(double value) : PriorDensity(Kind.Name, [value])
{
    public static PriorKind Kind { get; } = new("fixed", ["value"], given => new FixedPrior(given[0]));

    public override Interval Support => new(value, value);

    public override (bool Holds, string Rule) Requirement => (double.IsFinite(value), "a finite value");

    public override (double Value, double Slope) LogDensity(double x) =>
        throw new InvalidOperationException("A fixed hyperparameter has no density.");
}
