using Elgm.Algebra;
using Elgm.Inference;

namespace Elgm;

/// <summary>How a posterior was computed, and how much work it took.</summary>
public sealed class FitRecord
{
    internal FitRecord(Problem problem, FitOptions options, Engine engine, NestedQuadrature quadrature, Diagnostic[] diagnostics, PhaseSeconds seconds)
    {
        Peak peak = quadrature.Peak;
        (Diagnostics, Seconds) = (diagnostics, seconds);
        (Strategy, Rule, Points, Nodes) = (options.Strategy, quadrature.Rule.Rule, quadrature.Rule.Points, quadrature.Evaluated);
        (LatentValues, DistinctRows, OuterIterations) = (problem.Size, problem.DistinctRows, peak.Iterations);
        (Mode, ModeDeviations) = ([.. peak.Mode.Theta.Select((theta, j) => problem.Space.TransformOf(j).Sign * theta)], [.. peak.Deviations]);
        (Backend, Threads, Factorisation) = (new BackendInfo(engine.Plan.Backend), options.ResolvedThreads, engine.Plan.Name);
        LaplaceEvaluations = engine.Workspaces.Sum(laplace => laplace.Evaluations);
        LikelihoodPasses = LaplaceEvaluations + engine.Workspaces.Sum(laplace => laplace.Newton.Passes);
        Factorisations = engine.Workspaces.Sum(laplace => laplace.Newton.Factorisations);
        FactorisationShare = engine.Workspaces.Sum(laplace => laplace.Newton.Factorising.Elapsed.TotalSeconds) / (seconds.Prepare + engine.Busy.TotalSeconds);
    }

    /// <summary>The approximation of the latent field.</summary>
    public Strategy Strategy { get; }

    /// <summary>The quadrature rule.</summary>
    public QuadratureRule Rule { get; }

    /// <summary>The quadrature points per hyperparameter, k.</summary>
    public int Points { get; }

    /// <summary>The rule's nodes, less any of negligible weight.</summary>
    public int Nodes { get; }

    /// <summary>Every check that the fit made on itself, whether it warns or not.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>The size of the latent field.</summary>
    public int LatentValues { get; }

    /// <summary>The rows that are left once those with the same design are merged.</summary>
    public int DistinctRows { get; }

    /// <summary>The mode θ̂ of the free hyperparameters, on the quadrature's scale.</summary>
    public IReadOnlyList<double> Mode { get; }

    /// <summary>The square roots of the diagonal of the inverse curvature there.</summary>
    public IReadOnlyList<double> ModeDeviations { get; }

    /// <summary>The steps taken to the mode of the hyperparameters.</summary>
    public int OuterIterations { get; }

    /// <summary>The Laplace approximations computed.</summary>
    public long LaplaceEvaluations { get; }

    /// <summary>The passes over the rows that they took.</summary>
    public long LikelihoodPasses { get; }

    /// <summary>The Cholesky factorisations of the latent field's curvature.</summary>
    public long Factorisations { get; }

    /// <summary>Their share of the time that all threads worked, with the selected inversions.</summary>
    public double FactorisationShare { get; }

    /// <summary>What made them: the sparse solver's name, "dense LAPACK" or "dense managed".</summary>
    public string Factorisation { get; }

    /// <summary>Where the time went.</summary>
    public PhaseSeconds Seconds { get; }

    /// <summary>The libraries and vector width that the fit had.</summary>
    public BackendInfo Backend { get; }

    /// <summary>The most threads that it could use.</summary>
    public int Threads { get; }
}

/// <summary>The native libraries and vector width in use. <c>ELGM_BLAS</c> and <c>ELGM_SIMD</c> override the choice.</summary>
public sealed class BackendInfo
{
    internal BackendInfo(Backend backend) => (Blas, Sparse, Simd) = (backend.BlasName, backend.SparseName, backend.Simd.Name);

    /// <summary>The BLAS and LAPACK, such as "OpenBLAS 0.3.21", or "managed".</summary>
    public string Blas { get; }

    /// <summary>The sparse solver, such as "CHOLMOD 3.0.14", or "managed".</summary>
    public string Sparse { get; }

    /// <summary>"Vector512", "Vector256", "Vector128" or "Scalar".</summary>
    public string Simd { get; }

    /// <summary>What fits in this process run on. The first call loads the libraries.</summary>
    /// <exception cref="InputException">An environment variable asks for something that is not there.</exception>
    public static BackendInfo Detect() => new(Backend.Default);
}
