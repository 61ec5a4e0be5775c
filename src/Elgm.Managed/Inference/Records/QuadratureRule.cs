namespace Elgm;

/// <summary>A quadrature rule over the hyperparameters.</summary>
public enum QuadratureRule
{
    /// <summary>The product of Gauss-Hermite rules, with kᵈ nodes for d hyperparameters.</summary>
    Product,

    /// <summary>Smolyak's sparse grid on Gauss-Hermite rules, exact to total degree 2k − 1.</summary>
    Sparse,

    /// <summary>The same on the nested rules of Genz and Keister, which has fewer nodes.</summary>
    Nested,

    /// <summary>The product rule along the principal directions that hold most of the variance, and one point along the others.</summary>
    Pca,

    /// <summary>A central composite design, exact to total degree 4. It takes no k.</summary>
    Ccd,

    /// <summary>The points at which the surrogate was checked, weighted to have the posterior's moments. It takes no k.</summary>
    Adaptive,
}
