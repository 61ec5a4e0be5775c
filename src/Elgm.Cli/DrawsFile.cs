using nietras.SeparatedValues;

namespace Elgm.Cli;

/// <summary>
/// A CSV file with a row per draw. It is written beside its destination and then moved there, so a failure leaves any
/// earlier file whole.
/// </summary>
internal sealed class DrawsFile : IDisposable
{
    private readonly string _path, _partial;

    /// <summary>Checks that the file can be written, before the fit spends any time.</summary>
    public DrawsFile(string path, IEnumerable<string> inputs)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"--draws needs the name of a file, and '{path}' is not one");
        _path = Resolve(path);
        if (inputs.FirstOrDefault(input => input.Length > 0 && _path == Resolve(input)) is { } dataPath)
            throw new InputException($"--draws would overwrite the data file {dataPath}");
        if (_path.StartsWith("/dev/", StringComparison.Ordinal) && !_path.StartsWith("/dev/shm/", StringComparison.Ordinal) || _path.StartsWith("/proc/", StringComparison.Ordinal))
            throw new InputException($"--draws needs an ordinary file, and {path} is a device");
        _partial = $"{_path}.{Environment.ProcessId}.partial";
        try
        {
            File.Create(_partial, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot write {path}: {(failure is DirectoryNotFoundException ? "its folder does not exist" : failure.Message)}", failure);
        }
    }

    public void Write(Draws draws)
    {
        using (SepWriter writer = new SepWriterOptions(new Sep(',')) { Escape = true, WriteHeader = false }.ToFile(_partial))
        {
            using (SepWriter.Row header = writer.NewRow())
            {
                for (int column = 0; column < draws.Names.Count; column++)
                    header[column].Set(AsText(draws.Names[column]));
            }

            foreach (Draw draw in draws)
            {
                using SepWriter.Row row = writer.NewRow();
                for (int column = 0; column < draw.Values.Length; column++)
                    row[column].Format(draw.Values[column]);
            }
        }

        File.Move(_partial, _path, overwrite: true);
    }

    public void Dispose() => File.Delete(_partial);

    private static string Resolve(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null) ?? Path.GetFullPath(path);

    /// <summary>A spreadsheet would run a name that starts like a formula.</summary>
    private static string AsText(string name) => name is ['=' or '+' or '-' or '@', ..] ? $"'{name}" : name;
}
