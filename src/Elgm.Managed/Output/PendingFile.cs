namespace Elgm.Output;

/// <summary>A file that is written beside its destination and then moved there, so that a failure or a kill leaves any earlier one whole.</summary>
internal sealed class PendingFile : IDisposable
{
    public const string Ending = ".partial";

    private readonly string _partial;

    /// <summary>Checks that the file can be written, before any time is spent on what goes in it.</summary>
    public PendingFile(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
            throw new InputException($"'{path}' is not the name of a file");
        Destination = Resolve(path);
        if (
            (
                Destination.StartsWith("/dev/", StringComparison.Ordinal)
                && !Destination.StartsWith("/dev/shm/", StringComparison.Ordinal)
            ) || Destination.StartsWith("/proc/", StringComparison.Ordinal)
        )
            throw new InputException($"{path} is a device, and not an ordinary file");
        _partial = $"{Destination}.{Guid.NewGuid():N}{Ending}";
        try
        {
            File.Create(_partial, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"cannot write {path}: {(failure is DirectoryNotFoundException ? "its folder does not exist" : failure is IOException ? failure.Message : "permission is denied")}",
                failure
            );
        }
    }

    /// <summary>The full path, after any links.</summary>
    public string Destination { get; }

    public static string Resolve(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
        ?? Path.GetFullPath(path);

    public void Write(Action<Stream> write)
    {
        using var file = new FileStream(_partial, FileMode.CreateNew, FileAccess.ReadWrite);
        write(file);
        file.Flush(flushToDisk: true);
    }

    public void WriteText(Action<TextWriter> write) =>
        Write(file =>
        {
            using var text = new StreamWriter(file, leaveOpen: true) { NewLine = "\n" };
            write(text);
        });

    public void Commit() => File.Move(_partial, Destination, overwrite: true);

    public void Dispose() => File.Delete(_partial);
}
