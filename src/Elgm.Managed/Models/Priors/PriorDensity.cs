namespace Elgm.Models;

/// <summary>A kind of prior, as it is written.</summary>
/// <param name="Name">Its name in a prior's text.</param>
/// <param name="Arguments">The names of its arguments.</param>
/// <param name="Make">The density with these arguments.</param>
internal sealed record PriorKind(string Name, string[] Arguments, Func<double[], PriorDensity> Make);

/// <summary>The distribution behind a <see cref="Prior"/>, on a parameter's natural scale.</summary>
internal abstract class PriorDensity(string name, double[] arguments)
{
    public string Name => name;

    public double[] Arguments => arguments;

    public abstract Interval Support { get; }

    /// <summary>Whether the arguments are in range, and the words for that which follow "needs".</summary>
    public abstract (bool Holds, string Rule) Requirement { get; }

    /// <summary>The map from θ onto its support; null for the usual one.</summary>
    public virtual IFunction? Scale => null;

    /// <summary>The normalised log density inside the support, and its derivative.</summary>
    public abstract (double Value, double Slope) LogDensity(double x);
}
