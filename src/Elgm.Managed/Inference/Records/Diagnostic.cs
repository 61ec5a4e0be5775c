namespace Elgm;

/// <summary>What a <see cref="Diagnostic"/> measures. Later releases may add kinds.</summary>
public enum DiagnosticKind
{
    /// <summary>How far the Laplace approximation's error moves the parameter, in posterior sds. It is positive if the truth is higher.</summary>
    LaplaceBias,

    /// <summary>The share of moves that the chain behind that estimate had to refuse. If it warns, there is no estimate.</summary>
    RejectedMoves,

    /// <summary>The typical gap between the true gradient and the Gaussian's, in sds. If it warns, there is no estimate, and a fit is not refined.</summary>
    Roughness,

    /// <summary>For a refined fit, the Monte Carlo error of the parameter's mean, in posterior sds.</summary>
    MonteCarloError,

    /// <summary>For a refined fit, the Monte Carlo error of the log marginal likelihood.</summary>
    EvidenceError,

    /// <summary>For a rule that the caller chose, the gap between its mean of a hyperparameter and the surrogate's, or half that between their sds, in sds.</summary>
    CoarseGrid,

    /// <summary>For a rule that the caller chose, the log of the posterior's mass by the surrogate, less that by the rule.</summary>
    MissedMass,

    /// <summary>The height or mass of a second mode, relative to the first's; zero if none was seen.</summary>
    SecondMode,

    /// <summary>A hyperparameter's sd, over what it would be if the others were known.</summary>
    FlatDirection,

    /// <summary>The share of a hyperparameter's posterior that its prior also has; for a fixed effect, the ratio of their sds.</summary>
    PriorOverlap,

    /// <summary>A hyperparameter's density where the Laplace approximation could not be computed, relative to the mode's.</summary>
    CutTail,

    /// <summary>2 over the power at which a hyperparameter's upper tail falls. From 1 on it has no variance.</summary>
    HeavyTail,

    /// <summary>How far rounding error may move the log density.</summary>
    Rounding,

    /// <summary>One if the mode of θ lies where two modes of the latent field meet, and the Laplace approximation has a pole; otherwise zero.</summary>
    LatentModes,

    /// <summary>The error that the surrogate of log p(y | θ) may leave in a hyperparameter's summary, in posterior sds.</summary>
    SurrogateError,

    /// <summary>How far the named prior moves a posterior mean, in that mean's sds: the largest such move, by power scaling.</summary>
    PriorShift,

    /// <summary>How far the refined strategy's chains disagree, in posterior sds. If it warns, the fit is the corrected one.</summary>
    Unrefined,

    /// <summary>For a large Cox model, about how much the log marginal likelihood loses by keeping the curvature sparse.</summary>
    CurvatureError,
}

/// <summary>One of a fit's checks on itself.</summary>
public sealed record Diagnostic
{
    // JSON has no infinity, and a check that breaks down must still warn.
    private const double Largest = 1e100;

    internal Diagnostic(DiagnosticKind kind, string parameter, double value, double limit)
    {
        Kind = kind;
        Parameter = parameter;
        Value = double.IsNaN(value) ? Largest : Math.Clamp(value, -Largest, Largest);
        Limit = limit;
        Warns = !(Math.Abs(value) <= limit);
    }

    /// <summary>What was measured.</summary>
    public DiagnosticKind Kind { get; }

    /// <summary>The parameter that it concerns; empty for the whole fit.</summary>
    public string Parameter { get; }

    /// <summary>The measurement.</summary>
    public double Value { get; }

    /// <summary>Its standard error; zero unless it comes from sampling.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The size of the value beyond which the fit warns, if that is clear of the standard error.</summary>
    public double Limit { get; }

    /// <summary>Whether it is among the fit's warnings.</summary>
    public bool Warns { get; internal init; }
}
