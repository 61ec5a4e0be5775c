using Elgm.Execution;

namespace Elgm.Algebra;

/// <summary>Refuses a dense block that a fit could not hold, before anything of that size is allocated.</summary>
internal static class DenseLimit
{
    // A fit keeps about a dozen square arrays of doubles on each of two threads.
    private const double BytesPerEntry = 200;

    // The square of this still fits an array's index.
    private const int LargestOrder = 40_000;

    /// <param name="order">The block's rows.</param>
    /// <param name="subject">The start of the message, which the number follows.</param>
    /// <param name="alternative">What to do instead.</param>
    public static void Require(int order, string subject, string alternative)
    {
        double bytes = BytesPerEntry * order * order;
        if (order > LargestOrder || !MemoryBudget.Has(bytes))
        {
            throw new InputException(
                $"{subject} {Wording.Count(order, "value")}, which would take about "
                    + $"{Wording.Rounded(bytes / 1e9)} GB; {alternative}"
            );
        }
    }
}
