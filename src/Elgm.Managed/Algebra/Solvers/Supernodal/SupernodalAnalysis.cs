using CSparse;
using CSparse.Double;
using CSparse.Ordering;
using Permutation = Elgm.Numerics.Permutation;

namespace Elgm.Algebra;

/// <summary>The symbolic factorisation of the managed back end: minimum degree, then fundamental supernodes.</summary>
internal static class SupernodalAnalysis
{
    private const int None = -1;

    public static Supernodes Of(SymmetricPattern pattern)
    {
        int[] order = MinimumDegree(pattern);
        List<int>[] left = LeftOfDiagonal(pattern, Permutation.Invert(order));
        int[] parent = EliminationTree(left);
        int[] countBelow = new int[pattern.Size];
        ForEachEntry(left, parent, (_, column) => countBelow[column]++);
        int[] firstColumn = SupernodeBounds(parent, countBelow);

        // A supernode's rows are those of its first column.
        int supernodes = firstColumn.Length - 1;
        int[] firstRow = new int[supernodes + 1];
        for (int s = 0; s < supernodes; s++)
            firstRow[s + 1] = checked(firstRow[s] + 1 + countBelow[firstColumn[s]]);

        // For a first column, the place of its next row.
        int[] next = new int[pattern.Size];
        Array.Fill(next, None);
        int[] rows = new int[firstRow[^1]];
        for (int s = 0; s < supernodes; s++)
        {
            rows[firstRow[s]] = firstColumn[s];
            next[firstColumn[s]] = firstRow[s] + 1;
        }

        ForEachEntry(left, parent, (row, column) =>
        {
            if (next[column] != None)
                rows[next[column]++] = row;
        });
        return Supernodes.Of(order, firstColumn, firstRow, rows);
    }

    /// <summary>The first column of each supernode, and then the number of columns.</summary>
    private static int[] SupernodeBounds(int[] parent, int[] countBelow)
    {
        List<int> bounds = [];
        for (int j = 0; j < parent.Length; j++)
        {
            bool hasSameRows = j > 0 && parent[j - 1] == j && countBelow[j - 1] == countBelow[j] + 1;
            if (!hasSameRows)
                bounds.Add(j);
        }

        return [.. bounds, parent.Length];
    }

    private static int[] MinimumDegree(SymmetricPattern pattern)
    {
        int n = pattern.Size;
        var matrix = new SparseMatrix(
            n,
            n,
            new double[pattern.Count],
            pattern.Rows.ToArray(),
            pattern.Starts.ToArray()
        );
        return AMD.Generate(matrix, ColumnOrdering.MinimumDegreeAtPlusA)[..n];
    }

    /// <summary>For each row of the reordered matrix, its columns before the diagonal.</summary>
    private static List<int>[] LeftOfDiagonal(SymmetricPattern pattern, int[] place)
    {
        List<int>[] left = [.. place.Select(_ => new List<int>())];
        for (int j = 0; j < pattern.Size; j++)
        {
            foreach (int i in pattern.RowsOf(j)[1..])
                left[Math.Max(place[i], place[j])].Add(Math.Min(place[i], place[j]));
        }

        return left;
    }

    /// <summary>Each column's parent: the first row under its diagonal in L.</summary>
    private static int[] EliminationTree(List<int>[] left)
    {
        int[] parent = new int[left.Length];

        // A known ancestor of each column, which keeps the climbs short.
        int[] ancestor = new int[left.Length];
        for (int row = 0; row < left.Length; row++)
        {
            parent[row] = None;
            ancestor[row] = None;
            foreach (int start in left[row])
            {
                int column = start;
                while (column != None && column != row)
                {
                    int above = ancestor[column];
                    ancestor[column] = row;
                    if (above == None)
                        parent[column] = row;
                    column = above;
                }
            }
        }

        return parent;
    }

    /// <summary>Visits L under its diagonal row by row: a row's entries are the tree's paths up from those of A.</summary>
    private static void ForEachEntry(List<int>[] left, int[] parent, Action<int, int> visit)
    {
        int[] reachedFrom = new int[left.Length];
        for (int row = 0; row < left.Length; row++)
        {
            reachedFrom[row] = row;
            foreach (int start in left[row])
            {
                for (int column = start; reachedFrom[column] != row; column = parent[column])
                {
                    reachedFrom[column] = row;
                    visit(row, column);
                }
            }
        }
    }
}
