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
        if (IsDevice(Destination))
            throw new InputException($"{path} is a device, and not an ordinary file");
        _partial = $"{Destination}.{Guid.NewGuid():N}{Ending}";
        try
        {
            File.Create(_partial, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot write {path}: {Reason(failure)}", failure);
        }
    }

    /// <summary>The full path, after any links.</summary>
    public string Destination { get; }

    /// <summary>The full path that a name leads to, after any links.</summary>
    public static string Resolve(string path)
    {
        string full = Path.GetFullPath(path);
        FileSystemInfo? target = File.Exists(path) ? File.ResolveLinkTarget(full, returnFinalTarget: true) : null;
        return target?.FullName ?? full;
    }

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

    /// <summary>Shared memory is under /dev, but holds ordinary files.</summary>
    private static bool IsDevice(string fullPath)
    {
        bool IsUnder(string folder) => fullPath.StartsWith(folder, StringComparison.Ordinal);
        return IsUnder("/proc/") || (IsUnder("/dev/") && !IsUnder("/dev/shm/"));
    }

    private static string Reason(Exception failure) =>
        failure switch
        {
            DirectoryNotFoundException => "its folder does not exist",
            UnauthorizedAccessException => "permission is denied",
            _ => failure.Message,
        };
}
