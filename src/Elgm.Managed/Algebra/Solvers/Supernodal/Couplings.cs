using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// Where one supernode meets a later one: a run of the source's rows are columns of the target. Those rows and all after
/// them are among the target's rows.
/// </summary>
/// <param name="Source">The earlier supernode.</param>
/// <param name="Target">The later.</param>
/// <param name="FirstRow">The place of the run in the source's panel.</param>
/// <param name="Columns">Its length.</param>
/// <param name="Rows">The source's rows from there to its end.</param>
/// <param name="FirstDepth">Where their places in the target's panel are listed.</param>
internal readonly record struct Coupling(int Source, int Target, int FirstRow, int Columns, int Rows, int FirstDepth);

/// <summary>Every <see cref="Coupling"/> of a factor, so that neither factorising nor inverting has to search.</summary>
internal sealed class Couplings
{
    private readonly Coupling[] _bySource;
    private readonly Coupling[] _byTarget;
    private readonly int[] _sourceStarts;
    private readonly int[] _targetStarts;
    private readonly int[] _depths;

    private Couplings(Coupling[] bySource, int[] sourceStarts, int[] depths)
    {
        _bySource = bySource;
        _sourceStarts = sourceStarts;
        _depths = depths;
        _byTarget = new Coupling[bySource.Length];
        _targetStarts = new int[sourceStarts.Length];
    }

    [MethodImpl(Hot)]
    public static Couplings Of(Supernodes shape)
    {
        List<Coupling> found = [];
        int[] starts = new int[shape.Count + 1];
        int depths = 0;
        for (int source = 0; source < shape.Count; source++)
        {
            ReadOnlySpan<int> rows = shape.RowsOf(source);
            int first = shape.Width(source);
            while (first < rows.Length)
            {
                int target = shape.Owner(rows[first]);
                int end = first + 1;
                while (end < rows.Length && shape.Owner(rows[end]) == target)
                    end++;
                found.Add(new(source, target, first, end - first, rows.Length - first, depths));
                depths = checked(depths + rows.Length - first);
                first = end;
            }

            starts[source + 1] = found.Count;
        }

        var couplings = new Couplings([.. found], starts, new int[depths]);
        couplings.SortByTarget();
        couplings.FindDepths(shape);
        return couplings;
    }

    /// <summary>Those of a source, its parent's first.</summary>
    public ReadOnlySpan<Coupling> From(int source) =>
        _bySource.AsSpan(_sourceStarts[source].._sourceStarts[source + 1]);

    /// <summary>Those of a target, in the order of their sources.</summary>
    public ReadOnlySpan<Coupling> Into(int target) =>
        _byTarget.AsSpan(_targetStarts[target].._targetStarts[target + 1]);

    /// <summary>The place in the target's panel of each of a coupling's rows. The first few are its columns too.</summary>
    public ReadOnlySpan<int> Depths(in Coupling coupling) => _depths.AsSpan(coupling.FirstDepth, coupling.Rows);

    [MethodImpl(Hot)]
    private void SortByTarget()
    {
        foreach (Coupling coupling in _bySource)
            _targetStarts[coupling.Target + 1]++;
        for (int target = 1; target < _targetStarts.Length; target++)
            _targetStarts[target] += _targetStarts[target - 1];

        int[] next = [.. _targetStarts];
        foreach (Coupling coupling in _bySource)
            _byTarget[next[coupling.Target]++] = coupling;
    }

    [MethodImpl(Hot)]
    private void FindDepths(Supernodes shape)
    {
        int[] depthOfRow = new int[shape.Order.Length];
        for (int target = 0; target < shape.Count; target++)
        {
            ReadOnlySpan<int> ownRows = shape.RowsOf(target);
            for (int depth = 0; depth < ownRows.Length; depth++)
                depthOfRow[ownRows[depth]] = depth;
            foreach (ref readonly Coupling coupling in Into(target))
            {
                ReadOnlySpan<int> rows = shape.RowsOf(coupling.Source)[coupling.FirstRow..];
                for (int i = 0; i < rows.Length; i++)
                    _depths[coupling.FirstDepth + i] = depthOfRow[rows[i]];
            }
        }
    }
}
