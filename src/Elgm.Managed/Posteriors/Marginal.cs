namespace Elgm;

/// <summary>The role of a parameter.</summary>
public enum ParameterKind
{
    /// <summary>A fixed effect.</summary>
    Fixed,

    /// <summary>A hyperparameter, on its natural scale.</summary>
    Hyper,

    /// <summary>One value of a latent term, such as a group's effect.</summary>
    Latent,
}

/// <summary>The posterior distribution of one parameter.</summary>
public abstract class Marginal
{
    private protected Marginal(string name, ParameterKind kind, (double Mean, double Sd) moments)
    {
        Name = name;
        Kind = kind;
        Mean = moments.Mean;
        StandardDeviation = moments.Sd;
    }

    /// <summary>The parameter's name.</summary>
    public string Name { get; }

    /// <summary>Its role.</summary>
    public ParameterKind Kind { get; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; }

    /// <summary>The posterior standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>The posterior density at a value.</summary>
    public abstract double Density(double value);

    /// <summary>The posterior probability that the parameter is at most a value.</summary>
    public abstract double ProbabilityBelow(double value);

    /// <summary>The value that the parameter is below with a probability strictly between 0 and 1.</summary>
    public double Quantile(double probability)
    {
        if (probability is > 0 and < 1)
            return Invert(probability);
        throw new ArgumentOutOfRangeException(nameof(probability), probability, "must be strictly between 0 and 1");
    }

    /// <summary>The mean, standard deviation, median and central 95% interval.</summary>
    public Summary Summarize() => new(Mean, StandardDeviation, Invert(0.025), Invert(0.5), Invert(0.975));

    /// <summary>The name and the summary.</summary>
    public override string ToString() => $"{Name}: {Summarize()}";

    private protected abstract double Invert(double probability);
}
