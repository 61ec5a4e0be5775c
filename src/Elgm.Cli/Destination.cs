using System.Text.Json.Nodes;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>
/// The files that a fit writes. All are checked before the fit, and written in full before any takes the place of an earlier
/// one.
/// </summary>
/// <param name="folder">For the fit, its tables and its report; null for none.</param>
/// <param name="drawsFile">For the draws; null for none.</param>
internal sealed class Destination(FitFolder? folder, PendingFile? drawsFile) : IDisposable
{
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public static Destination Prepare(FitRequest request)
    {
        string? path = request.Folder;
        if (path == "" || File.Exists(path))
            throw new InputException($"--out needs a folder, and '{path}' is not one");
        string? draws = DrawsPath(request);
        RequireDistinct(request, draws);

        // A file that --draws names may be overwritten, whoever wrote it.
        string[] warnings = [];
        if (path is not null && FitFolder.HasForeignDraws(path))
        {
            string foreign = FitFolder.DrawsPathIn(path);
            if (draws is not null && request.DrawsFile is null)
                throw FitFolder.Foreign(foreign);
            if (!AreSame(foreign, draws))
                warnings = [$"{foreign} is left as it was, and is not from this fit"];
        }

        FitFolder? folder = path is null ? null : FitFolder.Prepare(path);
        return new(folder, draws is null ? null : new PendingFile(draws)) { Warnings = warnings };
    }

    public void Write(
        Posterior posterior,
        Func<JsonObject> summary,
        Func<Draws> draws,
        Gis.Regions? map,
        CancellationToken cancellation
    )
    {
        drawsFile?.WriteText(text => draws().WriteCsv(text, cancellation));
        folder?.Write(posterior, summary, map, cancellation);
        cancellation.ThrowIfCancellationRequested();
        folder?.Commit();
        drawsFile?.Commit();
    }

    public void Dispose()
    {
        drawsFile?.Dispose();
        folder?.Dispose();
    }

    /// <summary>Null if no draws are wanted.</summary>
    private static string? DrawsPath(FitRequest request)
    {
        if (request.DrawsFile is not null || request.Samples is null)
            return request.DrawsFile;
        if (request.Folder is null)
            throw new InputException("--samples needs somewhere to write the draws: add --out DIR or --draws FILE");
        return FitFolder.DrawsPathIn(request.Folder);
    }

    /// <summary>Refuses to write over a data file, or to write one file twice.</summary>
    private static void RequireDistinct(FitRequest request, string? draws)
    {
        string[] inFolder = request.Folder is null ? [] : FitFolder.PathsIn(request.Folder);
        string? oldDraws = request.Folder is null ? null : FitFolder.DrawsPathIn(request.Folder);
        string?[] replaced = [.. inFolder, oldDraws, draws];
        foreach (string input in request.Responses.SelectMany(response => response.Paths))
        {
            if (replaced.Any(path => AreSame(path, input)))
                throw new InputException($"the results would overwrite the data file {input}");
        }

        if (inFolder.Any(path => AreSame(path, draws)))
            throw new InputException($"--draws names {draws}, which is another of the fit's files");
    }

    private static bool AreSame(string? path, string? other) =>
        !string.IsNullOrEmpty(path)
        && !string.IsNullOrEmpty(other)
        && PendingFile.Resolve(path) == PendingFile.Resolve(other);
}
