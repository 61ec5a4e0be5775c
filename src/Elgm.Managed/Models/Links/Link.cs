namespace Elgm;

/// <summary>The function g that ties a response's mean μ to its predictor: g(μ) = η.</summary>
public enum Link
{
    /// <summary>η = μ.</summary>
    Identity,

    /// <summary>η = log μ.</summary>
    Log,

    /// <summary>η = log(μ / (1 − μ)).</summary>
    Logit,

    /// <summary>η = Φ⁻¹(μ).</summary>
    Probit,

    /// <summary>η = log(−log(1 − μ)).</summary>
    Cloglog,
}
