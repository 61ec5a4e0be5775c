using System.Text.Json;
using System.Text.Json.Nodes;

namespace Elgm.Output;

/// <summary>Short ways to build and read JSON without reflection.</summary>
internal static class Json
{
    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) =>
        new([.. items.Select(convert)]);

    public static JsonArray Array(IEnumerable<string> texts) => Array(texts, text => text);

    /// <summary>A member of an enumeration, in lower case with underscores.</summary>
    public static string Spell<T>(T member)
        where T : struct, Enum => JsonNamingPolicy.SnakeCaseLower.ConvertName(member.ToString());

    public static T[] Each<T>(this JsonElement parent, string name, Func<JsonElement, T> convert) =>
        [.. parent.GetProperty(name).EnumerateArray().Select(convert)];

    public static JsonObject Object<T>(IReadOnlyDictionary<string, T> entries, Func<T, JsonNode?> convert) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Key, convert(entry.Value))));

    /// <summary>The inverse of <see cref="Object"/>.</summary>
    public static void ReadInto<T>(
        this JsonElement parent,
        string name,
        Dictionary<string, T> entries,
        Func<JsonElement, T> convert
    )
    {
        foreach (JsonProperty entry in parent.GetProperty(name).EnumerateObject())
            entries.Add(entry.Name, convert(entry.Value));
    }

    public static string[] Texts(JsonElement array) =>
        [.. array.EnumerateArray().Select(item => item.GetString() ?? throw new InvalidDataException())];

    public static string[] Texts(this JsonElement parent, string name) => Texts(parent.GetProperty(name));

    public static string Text(this JsonElement parent, string name) =>
        parent.GetProperty(name).GetString() ?? throw new InvalidDataException();

    public static double Number(this JsonElement parent, string name) => Finite(parent.GetProperty(name));

    public static double Finite(JsonElement number) =>
        double.IsFinite(number.GetDouble()) ? number.GetDouble() : throw new InvalidDataException();

    public static int Integer(this JsonElement parent, string name) => parent.GetProperty(name).GetInt32();

    public static bool Flag(this JsonElement parent, string name) => parent.GetProperty(name).GetBoolean();

    public static T Member<T>(this JsonElement parent, string name)
        where T : struct, Enum => Enum.GetValues<T>().First(member => Spell(member) == parent.Text(name));

    public static JsonElement? Optional(this JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement found) && found.ValueKind != JsonValueKind.Null ? found : null;
}
