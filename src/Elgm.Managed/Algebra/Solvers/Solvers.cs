using Elgm.Native;

namespace Elgm.Algebra;

/// <summary>Chooses the solver for a pattern. Each is a <see cref="CholeskyPlan"/>, and is named only here.</summary>
internal static class Solvers
{
    // H of this order is factorised in microseconds, less than the sparse bookkeeping takes.
    private const int SmallOrder = 48;

    // Past this share of non-zeros the factor is all but full.
    private const double DenseShare = 0.25;

    /// <summary>Plans the factorisation that suits a pattern. CHOLMOD takes an ordering in place of finding one.</summary>
    public static CholeskyPlan Analyse(this Backend backend, SymmetricPattern pattern, int[]? ordering = null)
    {
        bool isDense = pattern.Size <= SmallOrder || pattern.Count > DenseShare * pattern.Size * pattern.Size / 2;
        return isDense ? backend.AnalyseDense(pattern) : backend.AnalyseSparse(pattern, ordering);
    }

    public static CholeskyPlan AnalyseDense(this Backend backend, SymmetricPattern pattern)
    {
        string name = backend.HasBlas ? "dense LAPACK" : "dense managed";
        return SupernodalPlan.Of(name, Supernodes.Single(pattern.Size), pattern, backend);
    }

    public static CholeskyPlan AnalyseSparse(this Backend backend, SymmetricPattern pattern, int[]? ordering = null)
    {
        if (!backend.HasCholmod)
            return SupernodalPlan.Of(backend.SparseName, SupernodalAnalysis.Of(pattern), pattern, backend);

        var found = CholmodAnalysis.Of(pattern.Starts, pattern.Rows, ordering);
        var shape = Supernodes.Of(found.Permutation, found.FirstColumn, found.FirstRow, found.Rows);
        return SupernodalPlan.Of($"{backend.SparseName} analysis, supernodal", shape, pattern, backend);
    }
}
