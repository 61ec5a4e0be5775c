using System.Text;
using System.Text.Unicode;

namespace Elgm.Data;

/// <summary>
/// Reads the whole of a text file, such as one that a formula names, in the encodings that a table may have.
/// </summary>
internal static class TextFile
{
    /// <summary>Text that is not UTF-8 and has no byte-order mark almost always comes from Windows.</summary>
    public static Encoding Windows => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string[] Lines(string path) => DataFile.Read(path, Lines);

    public static string[] Lines(DataFile file)
    {
        byte[] bytes = file.ReadAll();
        using var reader = new StreamReader(new MemoryStream(bytes), Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows);
        List<string> lines = [];
        while (reader.ReadLine() is { } line)
            lines.Add(line);
        return [.. lines];
    }
}
