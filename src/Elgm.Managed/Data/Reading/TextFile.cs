namespace Elgm.Data;

/// <summary>Reads a small text file that a formula names.</summary>
internal static class TextFile
{
    public static string[] Lines(string path)
    {
        try
        {
            return File.ReadAllLines(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"cannot read {path}: {DataFile.Reason(failure, path)}", failure);
        }
    }
}
