namespace Elgm.Algebra;

/// <summary>The Gaussian N(0, H⁻¹) for one matrix at a time, perhaps on a subspace. Σ is its covariance.</summary>
internal interface IFactor : IDisposable
{
    /// <summary>log |H|, on the subspace.</summary>
    double LogDeterminant { get; }

    /// <summary>How many standard normals a draw takes, which may be more than its values.</summary>
    int Normals { get; }

    /// <summary>Sets the threads that it may use. No result depends on them.</summary>
    void UseThreads(int threads);

    /// <summary>Factorises H, given on the plan's pattern; false unless it is finite and positive definite.</summary>
    bool TryFactor(ReadOnlySpan<double> matrix);

    /// <summary>x ← Σx.</summary>
    void Solve(Span<double> x);

    /// <summary>Turns standard normals into a draw, which takes the first places.</summary>
    void Colour(Span<double> z);

    /// <summary>Σ on the pattern of H.</summary>
    void SelectedInverse(Span<double> destination);
}
