namespace Elgm.Models;

/// <summary>
/// Whether a graph's regions have names of their own, or numbers that depend on where a count starts.
/// </summary>
internal enum Numbering
{
    /// <summary>The names are what the data must have.</summary>
    Fixed,

    /// <summary>The file counts from 0, though the data may count from 1, as R-INLA's always do.</summary>
    FromZero,

    /// <summary>The rows of a matrix, which count from 1 unless the data count from 0.</summary>
    ByRow,
}
