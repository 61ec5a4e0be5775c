namespace Elgm;

/// <summary>The prior that a parameter had in a fit.</summary>
public sealed class ParameterPrior
{
    internal ParameterPrior(string name, Prior prior, bool isDefault, bool isCentred = false)
    {
        Name = name;
        Prior = prior;
        IsDefault = isDefault;
        IsCentred = isCentred;
    }

    /// <summary>The parameter.</summary>
    public string Name { get; }

    /// <summary>Its prior.</summary>
    public Prior Prior { get; }

    /// <summary>Whether Elgm chose the prior.</summary>
    public bool IsDefault { get; }

    /// <summary>
    /// Whether this prior, of an intercept or of its sd or correlation in a group, applies at the covariates' means.
    /// </summary>
    public bool IsCentred { get; }

    /// <summary>The prior as the command takes it, such as <c>sd(herd) ~ exponential(1)</c>.</summary>
    public override string ToString() => $"{Name} ~ {Prior}";
}
