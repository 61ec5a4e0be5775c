using System.Globalization;

namespace Elgm.Execution;

/// <summary>Refuses work that would not fit in the memory of the machine, or of its container, before any is allocated.</summary>
internal static class MemoryBudget
{
    // Asking costs a system call or two, and anything smaller than this fits.
    private const double Small = 1e8;

    // The rest is left for the runtime, the native libraries and what the estimates omit.
    private const double UsableShare = 0.75;

    // Under a limit on address space, the runtime gives its heap half.
    private static double Available =>
        UsableShare * Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, AddressSpace() / 2);

    public static bool Has(double bytes) => bytes < Small || bytes < Available;

    /// <param name="bytes">The estimate.</param>
    /// <param name="subject">What would take them.</param>
    /// <param name="alternative">What to do instead.</param>
    public static void Require(double bytes, string subject, string alternative)
    {
        if (Has(bytes))
            return;
        throw new InputException(
            $"{subject} would take about {Wording.Rounded(bytes / 1e9)} GB, "
                + $"and there is room for {Wording.Rounded(Available / 1e9)} GB; {alternative}"
        );
    }

    /// <summary>What <c>ulimit -v</c> allows, on Linux.</summary>
    private static double AddressSpace()
    {
        const string Limits = "/proc/self/limits";
        const string Label = "Max address space";
        if (!File.Exists(Limits))
            return double.PositiveInfinity;
        string? line = File.ReadLines(Limits).FirstOrDefault(line => line.StartsWith(Label, StringComparison.Ordinal));
        string? softLimit = line?[Label.Length..].TrimStart().Split(' ')[0];
        return long.TryParse(softLimit, CultureInfo.InvariantCulture, out long bytes) ? bytes : double.PositiveInfinity;
    }
}
