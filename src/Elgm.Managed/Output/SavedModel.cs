using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Formulas;
using Elgm.Models;

namespace Elgm.Output;

/// <summary>A model in a saved fit: its formulas, the columns and files that they use, and the user's priors.</summary>
internal sealed class SavedModel(Archive arrays)
{
    public JsonObject Write(Specification model) =>
        new()
        {
            ["responses"] = Json.Array(model.Structure.Responses, response =>
                Write(response.Name, response.Recipe is { Family.IsCustom: false } recipe ? recipe : throw Unsavable())
            ),
            ["priors"] = Json.Array(model.Priors.All, choice => new JsonObject
            {
                ["target"] = choice.Target,
                ["for_coefficients"] = choice.IsForCoefficients,
                ["prior"] = choice.Prior.Arguments.Count > 0 ? choice.Prior.ToString() : throw Unsavable(),
            }),
        };

    public Specification Read(JsonElement model) =>
        new(
            new ModelStructure(
                model.Each("responses", response =>
                    ReadRecipe(response).Build() is var built && response.Text("name") is [_, ..] name
                        ? built.Named(name)
                        : built
                )
            ),
            PriorChoices.Of(
                model.Each("priors", choice =>
                    (choice.Text("target"), choice.Flag("for_coefficients"), Prior.Parse(choice.Text("prior")))
                )
            )
        );

    private static InputException Unsavable() =>
        new(
            "only a model that comes from a formula, with built-in families and priors, can be saved; keep its draws instead"
        );

    private JsonObject Write(string name, Recipe recipe)
    {
        string[]? used = recipe.Formula.Columns is { } named
            ? [.. named, .. new[] { recipe.Cells?.By, recipe.Cells?.Weight }.OfType<string>()]
            : null;
        return new()
        {
            ["name"] = name,
            ["formulas"] = Json.Array(recipe.Formula.Texts),
            ["family"] = recipe.Family.Name,
            ["link"] = Json.Spell(recipe.Family.Link),
            ["ties"] = Json.Spell(recipe.Family.Ties),
            ["columns"] = Write(recipe.Table, used),
            ["cells"] = recipe.Cells is { } cells
                ? new JsonObject
                {
                    ["by"] = cells.By,
                    ["weight"] = cells.Weight,
                    ["columns"] = Write(cells.Table, used),
                }
                : null,
            ["resources"] = Json.Array(recipe.Resources, resource => Write(resource.Key, resource.Value)),
        };
    }

    private Recipe ReadRecipe(JsonElement response)
    {
        (string[] formulas, var family) = (
            response.Texts("formulas"),
            Family.Parse(response.Text("family"), response.Text("link"))
        );
        return new(
            Formula.Parse(formulas[0], formulas[1..]),
            ReadTable(response),
            family.Name == "cox" ? Family.Cox(response.Member<Ties>("ties")) : family,
            response.Optional("cells") is { } cells
                ? new(ReadTable(cells), cells.Text("by"), cells.Optional("weight")?.GetString())
                : null
        )
        {
            Resources = response
                .Each("resources", resource => (resource.Text("key"), ReadResource(resource)))
                .ToDictionary(),
        };
    }

    private JsonArray Write(Table table, string[]? used) =>
        Json.Array(
            (used?.Where(table.Has) ?? table.ColumnNames).Select(name => table[name]).Distinct(),
            column => new JsonObject
            {
                ["name"] = column.Name,
                ["values"] = arrays.Add(column.Values),
                ["codes"] = arrays.Add(column.Codes),
                ["words"] = Json.Array(column.Words),
                ["ordered"] = column.KeepsOrder,
            }
        );

    private Table ReadTable(JsonElement parent) =>
        Table.FromColumns(
            parent.Each("columns", column => new Column(
                column.Text("name"),
                arrays.Get<double>(column.GetProperty("values")),
                arrays.Get<int>(column.GetProperty("codes")),
                column.Texts("words"),
                column.Flag("ordered")
            ))
        );

    private JsonObject Write(string key, object resource)
    {
        JsonObject Of(string kind, IEnumerable<int> indices, IEnumerable<double> values, IEnumerable<string> names) =>
            new()
            {
                ["key"] = key,
                ["kind"] = kind,
                ["indices"] = arrays.Add<int>(indices.ToArray()),
                ["values"] = arrays.Add([.. values]),
                ["names"] = Json.Array(names),
            };

        return resource switch
        {
            Mesh mesh => Of(
                "mesh",
                mesh.Triangles.SelectMany(corners => new[] { corners.A, corners.B, corners.C }),
                mesh.Vertices.SelectMany(vertex => new[] { vertex.X, vertex.Y }),
                []
            ),
            Graph graph => Of(
                "graph",
                graph.Neighbours.SelectMany(pair => new[] { pair.From, pair.To }),
                [],
                graph.Regions
            ),
            _ => ((PrecisionMatrix)resource).Structure is var matrix
                ? Of(
                    "matrix",
                    matrix.Pattern.Entries().SelectMany(entry => new[] { entry.Row + 1, entry.Column + 1 }),
                    matrix.Values,
                    []
                )
                : [],
        };
    }

    private object ReadResource(JsonElement resource)
    {
        (int[] indices, double[] values) = (
            arrays.Get<int>(resource.GetProperty("indices")),
            arrays.Get<double>(resource.GetProperty("values"))
        );
        return resource.Text("kind") switch
        {
            "mesh" => new Mesh(
                values.Chunk(2).Select(vertex => (vertex[0], vertex[1])),
                indices.Chunk(3).Select(corners => (corners[0], corners[1], corners[2]))
            ),
            "graph" => new Graph(resource.Texts("names"), indices.Chunk(2).Select(pair => (pair[0], pair[1]))),
            _ => new PrecisionMatrix(
                indices.Max(),
                indices.Chunk(2).Zip(values, (entry, value) => (entry[0], entry[1], value))
            ),
        };
    }
}
