namespace Elgm.Runtime;

/// <summary>Refuses work that would not fit in the memory of the machine, or of its container, before any is allocated.</summary>
internal static class Room
{
    // Asking costs a system call or two, and anything smaller than this fits.
    private const double Small = 1e8;

    private static double Available => 0.75 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static bool Has(double bytes) => bytes < Small || bytes < Available;

    /// <param name="bytes">The estimate.</param>
    /// <param name="subject">What would take them.</param>
    /// <param name="alternative">What to do instead.</param>
    public static void Require(double bytes, string subject, string alternative)
    {
        if (!Has(bytes))
            throw new InputException($"{subject} would take about {Wording.Rounded(bytes / 1e9)} GB, and there is room for {Wording.Rounded(Available / 1e9)} GB; {alternative}");
    }
}
