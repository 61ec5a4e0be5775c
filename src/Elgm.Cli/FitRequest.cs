namespace Elgm.Cli;

/// <summary>All that <c>elgm fit</c> was asked to do.</summary>
internal sealed record FitRequest
{
    /// <summary>One, or those of a joint model.</summary>
    public required ResponseRequest[] Responses { get; init; }

    public required string[] Priors { get; init; }

    public required FitOptions Options { get; init; }

    /// <summary>Whether each rank reads only its share of the rows.</summary>
    public required bool IsSharded { get; init; }

    /// <summary>An earlier fit to start from.</summary>
    public required string? Start { get; init; }

    /// <summary>Where to save the fit.</summary>
    public required string? Folder { get; init; }

    /// <summary>Polygons for the report.</summary>
    public required Gis.Regions? Map { get; init; }

    /// <summary>The number of draws, if one was given.</summary>
    public required int? Samples { get; init; }

    /// <summary>Where to write the draws, if not in the folder.</summary>
    public required string? DrawsFile { get; init; }

    public required bool PrintsJson { get; init; }
}
