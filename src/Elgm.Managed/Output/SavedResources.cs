using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Elgm.Output;

/// <summary>In a saved fit: the meshes, graphs and matrices that a formula read or made.</summary>
internal sealed class SavedResources(Archive arrays)
{
    public JsonObject Write(string key, object resource)
    {
        Contents contents = resource switch
        {
            Mesh mesh => Of(mesh),
            Graph graph => Of(graph),
            PrecisionMatrix matrix => Of(matrix),
            _ => throw new UnreachableException(),
        };
        return new()
        {
            ["key"] = key,
            ["kind"] = contents.Kind,
            ["indices"] = arrays.Add<int>(contents.Indices),
            ["values"] = arrays.Add(contents.Values),
            ["names"] = Json.Array(contents.Names),
        };
    }

    public object Read(JsonElement resource)
    {
        int[] indices = arrays.Get<int>(resource.GetProperty("indices"));
        double[] values = arrays.Get<double>(resource.GetProperty("values"));
        return resource.Text("kind") switch
        {
            "mesh" => new Mesh(
                values.Chunk(2).Select(vertex => (vertex[0], vertex[1])),
                indices.Chunk(3).Select(corners => (corners[0], corners[1], corners[2]))
            ),
            "graph" => new Graph(resource.Texts("names"), indices.Chunk(2).Select(pair => (pair[0], pair[1]))),
            "matrix" => new PrecisionMatrix(
                indices.Max(),
                indices.Chunk(2).Zip(values, (entry, value) => (entry[0], entry[1], value))
            ),
            _ => throw new InvalidDataException(),
        };
    }

    private static Contents Of(Mesh mesh) =>
        new(
            "mesh",
            [.. mesh.Triangles.SelectMany(corners => new[] { corners.A, corners.B, corners.C })],
            [.. mesh.Vertices.SelectMany(vertex => new[] { vertex.X, vertex.Y })],
            []
        );

    private static Contents Of(Graph graph) =>
        new("graph", [.. graph.Neighbours.SelectMany(pair => new[] { pair.From, pair.To })], [], graph.Regions);

    private static Contents Of(PrecisionMatrix matrix) =>
        new(
            "matrix",
            [.. matrix.Structure.Pattern.Entries().SelectMany(entry => new[] { entry.Row + 1, entry.Column + 1 })],
            matrix.Structure.Values,
            []
        );

    private sealed record Contents(string Kind, int[] Indices, double[] Values, IReadOnlyList<string> Names);
}
