using System.Text;
using System.Text.Json;

namespace Elgm.Tests;

/// <summary>The repository's files, and a scratch folder that is removed with this object.</summary>
internal sealed class Files : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("elgm-test-");

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Ticks => Path.Combine(Root, "examples", "grouseticks.csv");

    public static string Reference(string name) => Path.Combine(Root, "tests", "reference", name);

    public static JsonElement[] ReferenceCases(string name) =>
        [.. JsonElement.Parse(File.ReadAllText(Reference(name))).EnumerateArray()];

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    public string Write(string text, string name = "data.csv", Encoding? encoding = null)
    {
        File.WriteAllText(PathOf(name), text, encoding ?? new UTF8Encoding(false));
        return PathOf(name);
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Elgm.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
