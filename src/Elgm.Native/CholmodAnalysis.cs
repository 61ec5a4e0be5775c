namespace Elgm.Native;

/// <summary>CHOLMOD's ordering of a symmetric pattern, and the supernodes of its factor.</summary>
/// <param name="Permutation">The original index of each of the factor's columns.</param>
/// <param name="FirstColumn">Each supernode's first column, and then the number of columns.</param>
/// <param name="FirstRow">Where each supernode's rows start, and then where the last one's end.</param>
/// <param name="Rows">The rows of each supernode, end to end.</param>
internal sealed record CholmodAnalysis(int[] Permutation, int[] FirstColumn, int[] FirstRow, int[] Rows)
{
    // METIS draws on the C library's one random stream.
    private static readonly Lock Ordering = new();

    /// <summary>Analyses a lower triangle in compressed columns, in a given order unless that is empty.</summary>
    public static unsafe CholmodAnalysis Of(
        ReadOnlySpan<int> starts,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> ordering
    )
    {
        nint analysis = Shim.New();
        if (analysis == 0)
            throw OutOfMemory();
        try
        {
            CholmodLayout found;
            CholmodStatus status;
            lock (Ordering)
                status = Shim.Analyse(analysis, starts.Length - 1, starts, rows, ordering, &found);
            if (status == CholmodStatus.OutOfMemory)
                throw OutOfMemory();
            if (status != CholmodStatus.Ok)
                throw new InvalidOperationException("CHOLMOD refused a call");
            return new([.. found.Permutation], [.. found.FirstColumn], [.. found.FirstRow], [.. found.Rows]);
        }
        finally
        {
            Shim.Free(analysis);
        }
    }

    private static InsufficientMemoryException OutOfMemory() =>
        new("the sparse Cholesky factor does not fit in memory");
}
