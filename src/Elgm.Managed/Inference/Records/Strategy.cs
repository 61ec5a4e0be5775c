namespace Elgm;

/// <summary>How the latent field is approximated at each quadrature node.</summary>
public enum Strategy
{
    /// <summary>Each Gaussian is shifted from the conditional mode to the conditional mean.</summary>
    Corrected,

    /// <summary>Algorithm 1 of Stringer, Brown and Stafford as it stands: each Gaussian is centred on the mode.</summary>
    Gaussian,

    /// <summary>Short Markov chains correct p(y | θ) and the means, sds and skewness of the latent values, and make the draws.</summary>
    Refined,
}
