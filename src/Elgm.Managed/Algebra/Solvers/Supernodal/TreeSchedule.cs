using System.Runtime.CompilerServices;

namespace Elgm.Algebra;

/// <summary>
/// How threads share the elimination tree. It follows from the factor's shape alone, so that results do not depend on
/// their number.
/// </summary>
/// <param name="Branches">Sets of whole subtrees, each in ascending order. No two depend on each other.</param>
/// <param name="Trunk">The other supernodes, ascending. Threads share the rows of each in turn.</param>
/// <param name="Cycles">About how many of a processor's cycles one factorisation takes.</param>
internal sealed record TreeSchedule(int[][] Branches, int[] Trunk, double Cycles)
{
    /// <summary>Fewer cycles than this do not repay the waking of a thread.</summary>
    public const double WorthAThread = 4e5;

    private const int MostBranches = 32;
    private const int OnTrunk = -1;

    /// <summary>Whether a second thread would find work.</summary>
    public bool IsShared => Cycles >= 2 * WorthAThread;

    /// <summary>The cycles of a product of m × k by k × n, and of moving its result.</summary>
    public static double CyclesOf(double m, double n, double k) => m * n * (1 + k / 8);

    /// <summary>How many runs of rows some work is cut into: a power of two, which shares evenly.</summary>
    public static int Strips(int rows, double cycles)
    {
        const int FewestRows = 48;
        const int MostStrips = 16;
        double most = Math.Clamp(Math.Min(rows / FewestRows, cycles / WorthAThread), 1, MostStrips);
        return 1 << (int)Math.Log2(most);
    }

    [MethodImpl(Hot)]
    public static TreeSchedule Of(Supernodes shape, Couplings couplings)
    {
        const double CyclesEachSupernode = 100;
        int ParentOf(int s) => couplings.From(s) is [var first, ..] ? first.Target : OnTrunk;

        double total = 0;
        double[] ofSubtree = new double[shape.Count];
        for (int s = 0; s < shape.Count; s++)
        {
            double own = CyclesEachSupernode + CyclesOf(shape.Height(s), shape.Height(s) / 2.0, shape.Width(s));
            total += own;
            ofSubtree[s] += own;
            if (ParentOf(s) != OnTrunk)
                ofSubtree[ParentOf(s)] += ofSubtree[s];
        }

        // From the root down, each subtree that is light enough joins the branch that is being filled.
        double heaviest = Math.Max(total / MostBranches, WorthAThread / 2);
        int[] branchOf = new int[shape.Count];
        List<List<int>> branches = [];
        List<int> trunk = [];
        double filled = heaviest;
        for (int s = shape.Count - 1; s >= 0; s--)
        {
            branchOf[s] = ParentOf(s) == OnTrunk ? OnTrunk : branchOf[ParentOf(s)];
            if (branchOf[s] == OnTrunk && ofSubtree[s] <= heaviest)
            {
                if (filled >= heaviest)
                {
                    branches.Add([]);
                    filled = 0;
                }

                branchOf[s] = branches.Count - 1;
                filled += ofSubtree[s];
            }

            (branchOf[s] == OnTrunk ? trunk : branches[branchOf[s]]).Add(s);
        }

        static int[] Ascending(List<int> descending) => [.. Enumerable.Reverse(descending)];
        return new([.. branches.Select(Ascending)], Ascending(trunk), total);
    }
}
