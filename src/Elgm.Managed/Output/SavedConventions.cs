using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Formulas;

namespace Elgm.Output;

/// <summary>In a saved fit: what a formula settled from its data, apart from its meshes, graphs and matrices.</summary>
internal sealed class SavedConventions(Archive arrays)
{
    public JsonObject Write(Conventions conventions) =>
        new()
        {
            ["rules"] = conventions.Rules.Version,
            ["is_factor"] = Json.Object(conventions.IsFactor, isFactor => isFactor),
            ["levels"] = Json.Object(conventions.Levels, levels => Json.Array(levels)),
            ["calendars"] = Json.Object(conventions.Calendars, Write),
            ["constants"] = Json.Object(conventions.Constants, arrays.Add),
        };

    /// <summary>Version 1 has none of this, and so its own rules settle it again.</summary>
    public Conventions Read(JsonElement parent)
    {
        if (parent.Optional("conventions") is not { } saved)
            return new Conventions(Version1Rules.Instance);

        // A fit that began in version 1 goes on reading the labels of new rows as it did.
        var conventions = new Conventions(saved.Integer("rules") == 1 ? Version1Rules.Instance : Rules.Current);
        saved.ReadInto("is_factor", conventions.IsFactor, isFactor => isFactor.GetBoolean());
        saved.ReadInto("levels", conventions.Levels, Json.Texts);
        saved.ReadInto("calendars", conventions.Calendars, ReadCalendar);
        saved.ReadInto("constants", conventions.Constants, arrays.Finite);
        return conventions;
    }

    private static JsonObject Write(Calendar calendar) =>
        new()
        {
            ["origin"] = calendar.Origin.Ticks,
            ["months"] = calendar.Months,
            ["span"] = calendar.Span.Ticks,
            ["month_ends"] = calendar.AtMonthEnds,
            ["format"] = calendar.Format,
        };

    private static Calendar ReadCalendar(JsonElement calendar) =>
        new(
            new DateTime(calendar.GetProperty("origin").GetInt64(), DateTimeKind.Utc),
            calendar.Integer("months"),
            new TimeSpan(calendar.GetProperty("span").GetInt64()),
            calendar.Text("format")
        )
        {
            AtMonthEnds = calendar.Flag("month_ends"),
        };
}
