using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Data;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>The folder of a saved fit, with its tables and its report. Nothing else in it is touched.</summary>
internal sealed class FitFolder : IDisposable
{
    private const string SummaryName = "summary.json";
    private const string ParametersName = "parameters.csv";
    private const string EffectsName = "effects.csv";
    private const string ReportName = "report.html";

    private static readonly string[] Names = [SavedFit.FileName, SummaryName, ParametersName, EffectsName, ReportName];

    private readonly string _path;
    private readonly bool _isNew;
    private readonly OrderedDictionary<string, PendingFile> _files;

    private FitFolder(string path, bool isNew, OrderedDictionary<string, PendingFile> files)
    {
        _path = path;
        _isNew = isNew;
        _files = files;
    }

    /// <summary>The files that a fit always writes in a folder.</summary>
    public static string[] PathsIn(string folder) => Array.ConvertAll(Names, name => Path.Combine(folder, name));

    public static string DrawsPathIn(string folder) => Path.Combine(folder, "draws.csv");

    /// <summary>Makes the folder if need be, and checks that its files can be written.</summary>
    public static FitFolder Prepare(string path)
    {
        bool holdsFit = File.Exists(Path.Combine(path, SavedFit.FileName));
        if (!holdsFit && Array.Find(PathsIn(path), Path.Exists) is { } foreign)
            throw Foreign(foreign);

        bool isNew = !Directory.Exists(path);
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot make the folder {path}: {failure.Message}", failure);
        }

        var files = new OrderedDictionary<string, PendingFile>();
        foreach (string name in Names)
            files[name] = new(Path.Combine(path, name));
        return new(path, isNew, files);
    }

    public static InputException Foreign(string path) =>
        new($"{path} is not part of a saved fit, and would be overwritten; choose another folder");

    /// <summary>Whether a folder has a draws.csv whose header is not one that Elgm wrote for the fit beside it.</summary>
    public static bool HasForeignDraws(string folder)
    {
        if (!Path.Exists(DrawsPathIn(folder)))
            return false;
        try
        {
            string header = $",{File.ReadLines(DrawsPathIn(folder)).FirstOrDefault()}";
            var summary = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, SummaryName)));
            string[] parameters = summary.Each("parameters", parameter => parameter.Text("name"));
            bool hasParameters = parameters.All(name =>
                header.Contains($",{CsvText.Text(name)},", StringComparison.Ordinal)
            );
            return !hasParameters || !header.EndsWith(",.chain,.iteration,.draw", StringComparison.Ordinal);
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Whatever cannot be shown to be Elgm's is the user's.
            return true;
        }
    }

    /// <summary>Writes each file beside the one that it will replace.</summary>
    public void Write(Posterior posterior, Func<JsonObject> summary, Gis.Regions? map, CancellationToken cancellation)
    {
        _files[SavedFit.FileName].Write(stream => SavedFit.Write(posterior, stream));
        _files[ParametersName].WriteText(text => CsvTables.WriteParameters(posterior, text));
        _files[EffectsName].WriteText(text => CsvTables.WriteEffects(posterior, text, cancellation));
        _files[ReportName].WriteText(text => text.Write(Reports.Report.ToHtml(posterior, map, cancellation)));
        _files[SummaryName].WriteText(text => text.WriteLine(summary().ToText()));
    }

    /// <summary>Replaces the earlier fit. Its draws go too, so that they cannot pass for this one's.</summary>
    public void Commit()
    {
        if (!HasForeignDraws(_path))
            File.Delete(DrawsPathIn(_path));
        foreach (PendingFile file in _files.Values)
            file.Commit();
    }

    public void Dispose()
    {
        foreach (PendingFile file in _files.Values)
            file.Dispose();
        if (_isNew && !Directory.EnumerateFileSystemEntries(_path).Any())
            Directory.Delete(_path);
    }
}
