namespace Elgm;

/// <summary>How a posterior was computed, and how much work it took.</summary>
public sealed class FitRecord
{
    internal FitRecord() { }

    /// <summary>The approximation of the latent field.</summary>
    public Strategy Strategy { get; internal init; }

    /// <summary>The quadrature rule.</summary>
    public QuadratureRule Rule { get; internal init; }

    /// <summary>The quadrature points per hyperparameter, k; 3 for a rule that takes none.</summary>
    public int Points { get; internal init; }

    /// <summary>The rule's nodes, less any of negligible weight.</summary>
    public int Nodes { get; internal init; }

    /// <summary>Every check that the fit made on itself, whether it warns or not.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; } = [];

    /// <summary>The size of the latent field.</summary>
    public int LatentValues { get; internal init; }

    /// <summary>The rows that are left once those with the same design are merged.</summary>
    public int DistinctRows { get; internal init; }

    /// <summary>The mode θ̂ of the free hyperparameters, on the quadrature's scale.</summary>
    public IReadOnlyList<double> Mode { get; internal init; } = [];

    /// <summary>The square roots of the diagonal of the inverse curvature there.</summary>
    public IReadOnlyList<double> ModeDeviations { get; internal init; } = [];

    /// <summary>The steps taken to the mode of the hyperparameters.</summary>
    public int OuterIterations { get; internal init; }

    /// <summary>The Laplace approximations computed.</summary>
    public long LaplaceEvaluations { get; internal init; }

    /// <summary>The passes over the rows that they took.</summary>
    public long LikelihoodPasses { get; internal init; }

    /// <summary>The Cholesky factorisations of the latent field's curvature.</summary>
    public long Factorisations { get; internal init; }

    /// <summary>Their share of the time that all threads worked, with the selected inversions.</summary>
    public double FactorisationShare { get; internal init; }

    /// <summary>What made them: the sparse solver's name, "dense LAPACK" or "dense managed".</summary>
    public string Factorisation { get; internal init; } = "";

    /// <summary>Where the time went.</summary>
    public PhaseSeconds Seconds { get; internal init; } = new([]);

    /// <summary>The libraries and vector width that the fit had.</summary>
    public BackendInfo Backend { get; internal init; } = new("", "", "");

    /// <summary>The most threads that it could use.</summary>
    public int Threads { get; internal init; }
}
