using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Formulas;
using Elgm.Models;

namespace Elgm.Output;

/// <summary>A model in a saved fit: its formulas, the columns and files that they use, and the user's priors.</summary>
internal sealed class SavedModel(Archive arrays)
{
    private readonly SavedConventions _conventions = new(arrays);
    private readonly SavedResources _resources = new(arrays);

    public JsonObject Write(Specification model) =>
        new()
        {
            ["responses"] = Json.Array(model.Structure.Responses, Write),
            ["priors"] = Json.Array(model.Priors.All, WriteChoice),
        };

    public Specification Read(JsonElement model) =>
        new(
            ModelStructure.Of(model.Each("responses", ReadResponse)),
            PriorChoices.Of(model.Each("priors", ReadChoice))
        );

    private static InputException Unsavable() =>
        new(
            "only a model that comes from a formula, with built-in families and priors, can be saved; "
                + "keep its draws instead"
        );

    /// <summary>A prior of the caller's own has no arguments, and so no spelling.</summary>
    private static JsonObject WriteChoice((string Target, bool IsForCoefficients, Prior Prior) choice) =>
        new()
        {
            ["target"] = choice.Target,
            ["for_coefficients"] = choice.IsForCoefficients,
            ["prior"] = choice.Prior.Arguments.Count > 0 ? choice.Prior.ToString() : throw Unsavable(),
        };

    private static (string Target, bool IsForCoefficients, Prior Prior) ReadChoice(JsonElement choice) =>
        (choice.Text("target"), choice.Flag("for_coefficients"), Prior.Parse(choice.Text("prior")));

    private static Family ReadFamily(JsonElement response) =>
        Family.FromParts(response.Text("family"), response.Text("link"), response.Member<Ties>("ties"));

    private JsonObject Write(ResponseStructure response)
    {
        if (response.Source is not FormulaModel { Recipe: { Family.IsCustom: false } recipe })
            throw Unsavable();
        return new()
        {
            ["name"] = response.Name,
            ["formulas"] = Json.Array(recipe.Formula.Texts),
            ["family"] = recipe.Family.Name,
            ["link"] = Json.Spell(recipe.Family.Link),
            ["ties"] = Json.Spell(recipe.Family.Ties),
            ["columns"] = Json.Array(recipe.ColumnsUsedOf(recipe.Table), Write),
            ["missing_marks"] = Json.Array(recipe.Table.Notation.MissingMarks),
            ["date_format"] = recipe.Table.Notation.DateFormat,
            ["cells"] = recipe.Cells is null ? null : Write(recipe.Cells, recipe),
            ["resources"] = Json.Array(recipe.Conventions.Resources, own => _resources.Write(own.Key, own.Value)),
            ["conventions"] = _conventions.Write(recipe.Conventions),
        };
    }

    private JsonObject Write(Cells cells, Recipe recipe) =>
        new()
        {
            ["by"] = cells.By,
            ["weight"] = cells.Weight,
            ["columns"] = Json.Array(recipe.ColumnsUsedOf(cells.Table), Write),
            ["conventions"] = _conventions.Write(recipe.AreaConventions),
        };

    private JsonObject Write(Column column) =>
        new()
        {
            ["name"] = column.Name,
            ["values"] = arrays.Add(column.Values),
            ["codes"] = arrays.Add(column.Codes),
            ["words"] = Json.Array(column.Words),
            ["ordered"] = column.KeepsOrder,
            ["decimals"] = arrays.Add(column.Decimals),
            ["spelled"] = column.IsSpelled,
        };

    private ResponseStructure ReadResponse(JsonElement response)
    {
        string[] formulas = response.Texts("formulas");
        var formula = Formula.Parse(formulas[0], formulas[1..]);
        var recipe = new Recipe(formula, ReadTable(response), ReadFamily(response), Cells: null)
        {
            Conventions = _conventions.Read(response),
        };
        foreach (JsonElement resource in response.GetProperty("resources").EnumerateArray())
            recipe.Conventions.Resources.Add(resource.Text("key"), _resources.Read(resource));
        if (response.Optional("cells") is { } cells)
        {
            recipe = recipe with
            {
                Cells = new Cells(ReadTable(cells), cells.Text("by"), cells.Optional("weight")?.GetString()),
                AreaConventions = _conventions.Read(cells),
            };
        }

        string name = response.Text("name");
        return name == "" ? recipe.Build() : recipe.Build().Named(name);
    }

    private Table ReadTable(JsonElement parent)
    {
        var table = Table.FromColumns(parent.Each("columns", ReadColumn));
        if (parent.Optional("missing_marks") is not null)
            table.Notation = new(parent.Texts("missing_marks"), parent.Optional("date_format")?.GetString());
        return table;
    }

    private Column ReadColumn(JsonElement column) =>
        new(
            column.Text("name"),
            arrays.Get<double>(column.GetProperty("values")),
            arrays.Get<int>(column.GetProperty("codes")),
            column.Texts("words"),
            column.Flag("ordered")
        )
        {
            Decimals = column.Optional("decimals") is { } decimals ? arrays.Get<byte>(decimals) : [],
            IsSpelled = column.Optional("spelled")?.GetBoolean() ?? false,
        };
}
