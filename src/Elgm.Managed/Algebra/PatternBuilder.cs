namespace Elgm.Algebra;

/// <summary>Collects the entries of a <see cref="SymmetricPattern"/>, in any order and with repeats.</summary>
internal sealed class PatternBuilder(int size)
{
    private readonly List<(int Row, int Column)> _entries = [];

    // The row last added to each column. Designs repeat themselves, and this drops most repeats at once.
    private readonly int[] _lastRow = new int[size];
    private readonly List<int[]> _cliques = [];

    public int Size => size;

    public void Add(int i, int j)
    {
        int row = Math.Max(i, j);
        int column = Math.Min(i, j);
        if (row == column || _lastRow[column] == row)
            return;
        _lastRow[column] = row;
        _entries.Add((row, column));
    }

    /// <summary>Adds every pair of the indices, which ascend.</summary>
    public void AddClique(int[] indices) => _cliques.Add(indices);

    public SymmetricPattern Build()
    {
        double total = (double)size + _entries.Count + _cliques.Sum(clique => 0.5 * clique.Length * clique.Length);
        if (total > Array.MaxLength)
        {
            throw new InputException(
                $"the latent field's precision matrix would have up to {Wording.Count(total, "value")}, "
                    + "too many to hold"
            );
        }

        int[] starts = ColumnStarts();
        return WithoutRepeats(starts, RowsByColumn(starts));
    }

    /// <summary>Where each column starts, with room for its diagonal and for every repeat.</summary>
    private int[] ColumnStarts()
    {
        int[] starts = new int[size + 1];
        foreach ((_, int column) in _entries)
            starts[column + 1]++;
        foreach (int[] clique in _cliques)
        {
            for (int k = 0; k < clique.Length; k++)
                starts[clique[k] + 1] += clique.Length - 1 - k;
        }

        for (int j = 0; j < size; j++)
            starts[j + 1] += starts[j] + 1;
        return starts;
    }

    private int[] RowsByColumn(int[] starts)
    {
        int[] rows = new int[starts[size]];
        int[] next = starts[..size];
        for (int j = 0; j < size; j++)
            rows[next[j]++] = j;
        foreach ((int row, int column) in _entries)
            rows[next[column]++] = row;
        foreach (int[] clique in _cliques)
        {
            for (int k = 0; k < clique.Length; k++)
            {
                clique.AsSpan(k + 1).CopyTo(rows.AsSpan(next[clique[k]]));
                next[clique[k]] += clique.Length - 1 - k;
            }
        }

        return rows;
    }

    private SymmetricPattern WithoutRepeats(int[] starts, int[] rows)
    {
        // For each row, one more than the last column that had it.
        int[] seenIn = new int[size];
        int kept = 0;
        for (int j = 0; j < size; j++)
        {
            int first = kept;
            for (int p = starts[j]; p < starts[j + 1]; p++)
            {
                if (seenIn[rows[p]] == j + 1)
                    continue;
                seenIn[rows[p]] = j + 1;
                rows[kept++] = rows[p];
            }

            rows.AsSpan(first..kept).Sort();
            starts[j] = first;
        }

        starts[size] = kept;
        return new SymmetricPattern(starts, rows[..kept]);
    }
}
