namespace Elgm.Cli;

/// <summary>Where a command writes, and what interrupts it.</summary>
/// <param name="Output">For results.</param>
/// <param name="Errors">For warnings, errors and progress.</param>
/// <param name="ShowsProgress">Whether the second is a terminal.</param>
/// <param name="Interruption">Cancelled by Ctrl-C.</param>
internal sealed record Terminal(
    TextWriter Output,
    TextWriter Errors,
    bool ShowsProgress = false,
    CancellationToken Interruption = default
)
{
    /// <summary>The processes that share a fit; null for one alone. Only the first writes results.</summary>
    public Mpi.MpiRanks? Ranks { get; init; }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Errors.WriteLine($"elgm: warning: {warning}");
    }
}
