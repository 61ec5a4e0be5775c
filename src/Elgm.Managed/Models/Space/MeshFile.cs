using System.Text.Json;

namespace Elgm.Models;

/// <summary>A mesh as JSON.</summary>
internal static class MeshFile
{
    private const string Form = """{"vertices": [[x, y], ...], "triangles": [[0, 1, 2], ...]}""";

    public static Mesh Read(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            using var json = JsonDocument.Parse(file);
            IEnumerable<JsonElement> vertices = Rows(json.RootElement, "vertices", 2);
            IEnumerable<JsonElement> triangles = Rows(json.RootElement, "triangles", 3);
            return new Mesh(
                vertices.Select(row => (row[0].GetDouble(), row[1].GetDouble())),
                triangles.Select(row => (row[0].GetInt32(), row[1].GetInt32(), row[2].GetInt32()))
            );
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or InputException)
        {
            bool isAbsent = failure is FileNotFoundException or DirectoryNotFoundException;
            string reason = isAbsent ? "there is no such file" : failure.Message;
            throw new InputException($"cannot read the mesh {path}: {reason}", failure);
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            string place = failure is JsonException { LineNumber: { } line } ? $" (line {line + 1})" : "";
            throw new InputException($"{path}{place} is not a mesh of the form {Form}", failure);
        }
    }

    public static string ToJson(Mesh mesh)
    {
        IEnumerable<string> vertices = mesh.Vertices.Select(v => $"[{Wording.Exact(v.X)}, {Wording.Exact(v.Y)}]");
        IEnumerable<string> triangles = mesh.Triangles.Select(t => $"[{t.A}, {t.B}, {t.C}]");
        return $"{{\"vertices\": [\n{string.Join(",\n", vertices)}\n], "
            + $"\"triangles\": [\n{string.Join(",\n", triangles)}\n]}}\n";
    }

    private static IEnumerable<JsonElement> Rows(JsonElement mesh, string name, int length)
    {
        foreach ((int k, JsonElement row) in mesh.GetProperty(name).EnumerateArray().Index())
        {
            if (row.GetArrayLength() != length)
                throw new InputException($"entry {k} of '{name}' does not have {length} numbers");
            yield return row;
        }
    }
}
