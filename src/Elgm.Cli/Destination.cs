using System.Text.Json.Nodes;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>
/// The files that a fit writes. All are checked before the fit, and written in full before any takes the place of an earlier
/// one. Nothing else in the folder is touched.
/// </summary>
internal sealed class Destination : IDisposable
{
    private const string DrawsName = "draws.csv";

    private static readonly string[] Names =
    [
        SavedFit.FileName,
        "summary.json",
        "parameters.csv",
        "effects.csv",
        "report.html",
        DrawsName,
    ];

    private readonly string? _folder;
    private readonly bool _isNew;
    private readonly PendingFile[] _inFolder = [];
    private readonly PendingFile? _draws;

    /// <param name="folder">For the fit, its tables and its report; null for none.</param>
    /// <param name="draws">For the draws; null for the folder's own file, or none.</param>
    /// <param name="wantsDraws">Whether a number of draws was asked for.</param>
    /// <param name="inputs">Files that must not be overwritten.</param>
    public Destination(string? folder, string? draws, bool wantsDraws, IEnumerable<string> inputs)
    {
        if (folder == "" || File.Exists(folder))
            throw new InputException($"--out needs a folder, and '{folder}' is not one");
        string[] paths = folder is null ? [] : [.. Names.Select(name => Path.Combine(folder, name))];
        string[] written =
        [
            .. paths
                .Append(draws)
                .Where(path => !string.IsNullOrEmpty(path))
                .Select(path => PendingFile.Resolve(path!)),
        ];
        if (
            inputs.FirstOrDefault(input => input.Length > 0 && written.Contains(PendingFile.Resolve(input))) is { } data
        )
            throw new InputException($"the results would overwrite the data file {data}");
        if (paths.Length > 0 && !File.Exists(paths[0]) && Array.Find(paths, Path.Exists) is { } foreign)
            throw new InputException(
                $"{foreign} is not part of a saved fit, and would be overwritten; choose another folder"
            );
        draws ??= !wantsDraws
            ? null
            : paths.LastOrDefault()
                ?? throw new InputException(
                    "--samples needs somewhere to write the draws: add --out DIR or --draws FILE"
                );

        (_folder, _isNew) = (folder, folder is not null && !Directory.Exists(folder));
        try
        {
            _ = _isNew ? Directory.CreateDirectory(folder!) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot make the folder {folder}: {failure.Message}", failure);
        }

        (_inFolder, _draws) = (
            [.. paths.SkipLast(1).Select(path => new PendingFile(path))],
            draws is null ? null : new(draws)
        );
        if (Array.Exists(_inFolder, file => file.Destination == _draws?.Destination))
            throw new InputException($"--draws names {draws}, which is another of the fit's files");
    }

    public void Write(
        Posterior posterior,
        Func<JsonObject> summary,
        Func<Draws> draws,
        Gis.Regions? regions,
        CancellationToken cancellation
    )
    {
        _draws?.WriteText(text => draws().WriteCsv(text, cancellation));
        if (_inFolder is [var fit, var json, var parameters, var effects, var report])
        {
            fit.Write(stream => SavedFit.Write(posterior, stream));
            parameters.WriteText(text => CsvTables.WriteParameters(posterior, text));
            effects.WriteText(text => CsvTables.WriteEffects(posterior, text, cancellation));
            report.WriteText(text => text.Write(Reports.Report.ToHtml(posterior, regions, cancellation)));
            json.WriteText(text => text.WriteLine(summary().ToText()));

            // The earlier fit's draws must not pass for this one's.
            cancellation.ThrowIfCancellationRequested();
            File.Delete(Path.Combine(_folder!, DrawsName));
        }

        Array.ForEach(_inFolder, file => file.Commit());
        _draws?.Commit();
    }

    public void Dispose()
    {
        Array.ForEach(_inFolder, file => file.Dispose());
        _draws?.Dispose();
        if (_isNew && !Directory.EnumerateFileSystemEntries(_folder!).Any())
            Directory.Delete(_folder!);
    }
}
