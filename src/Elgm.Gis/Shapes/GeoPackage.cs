using Elgm.Data;
using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace Elgm.Gis;

/// <summary>Reads one layer of a GeoPackage, which is a table of an SQLite database.</summary>
internal sealed class GeoPackage(string path, SqliteConnection database)
{
    /// <param name="path">The file.</param>
    /// <param name="name">The layer; if null, the only one, or else the only one that has the property.</param>
    /// <param name="property">A column that the layer must have; null for none.</param>
    public static Layer Read(string path, string? name, string? property)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        };
        using var database = new SqliteConnection(settings.ToString());
        database.Open();
        var package = new GeoPackage(path, database);
        return package.Read(package.Choose(name, property));
    }

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>Well-known binary, after eight bytes and a bounding box whose kind is in the fourth of them.</summary>
    private static Geometry ShapeOf(object cell)
    {
        if (cell is DBNull)
            return Point.Empty;
        if (cell is not byte[] { Length: > 8 } bytes || !bytes.AsSpan().StartsWith("GP"u8))
            throw new InvalidDataException("a geometry is damaged");
        int numbersInBox = ((bytes[3] >> 1) & 7) switch
        {
            0 => 0,
            1 => 4,
            2 or 3 => 6,
            _ => 8,
        };
        byte[] binary = bytes[(8 + numbersInBox * sizeof(double))..];

        // After the order of bytes comes the type, with thousands for further dimensions. Curves have the types above
        // 7.
        bool isLittleEndian = binary[0] == 1;
        int type = isLittleEndian ? binary[1] + 256 * binary[2] : binary[4] + 256 * binary[3];
        if (type % 1000 > 7)
            throw new InvalidDataException("it has curves; make them straight with ogr2ogr -nlt CONVERT_TO_LINEAR");
        return new WKBReader().Read(binary);
    }

    private List<T> Query<T>(string text, Func<SqliteDataReader, T> read)
    {
        using var command = new SqliteCommand(text, database);
        using SqliteDataReader rows = command.ExecuteReader();
        List<T> results = [];
        while (rows.Read())
            results.Add(read(rows));
        return results;
    }

    private List<Entry> Entries()
    {
        const string Listing = """
            SELECT table_name, column_name, srs_id, definition
            FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
            """;
        bool hasLayers = Query("SELECT name FROM sqlite_master", row => row.GetString(0))
            .Contains("gpkg_geometry_columns");
        if (!hasLayers)
            return [];

        // The systems 0 and −1 stand for unknown ones.
        static CoordinateSystem? SystemOf(SqliteDataReader row) =>
            row.GetInt64(2) <= 0 || row.IsDBNull(3) ? null : CoordinateSystem.OfText(row.GetString(3));
        return Query(Listing, row => new Entry(row.GetString(0), row.GetString(1), SystemOf(row)));
    }

    private Entry Choose(string? name, string? property)
    {
        List<Entry> entries = Entries();
        string[] names = [.. entries.Select(entry => entry.Table)];
        if (entries.Count == 0)
            throw new InputException($"{path} is an SQLite database, and has no GeoPackage layer of shapes");
        if (name is not null)
            return entries.Find(entry => entry.Table == name)
                ?? throw new InputException($"{path} has no layer '{name}'; {Wording.Suggest(name, names)}");
        if (entries is [var only])
            return only;

        bool HasProperty(Entry entry) =>
            Header.Has(Query($"PRAGMA table_info({Quoted(entry.Table)})", row => row.GetString(1)), property);
        if (property is not null && entries.FindAll(HasProperty) is [var fitting])
            return fitting;
        throw new InputException($"{path} has the layers {Wording.List(names)}; name one, as in {path}:{names[0]}");
    }

    private Layer Read(Entry entry)
    {
        Feature FeatureOf(SqliteDataReader row)
        {
            int shape = row.GetOrdinal(entry.ShapeColumn);
            IEnumerable<int> others = Enumerable.Range(0, row.FieldCount).Where(column => column != shape);
            return new(ShapeOf(row[shape]), others.ToDictionary(row.GetName, column => TypedColumn.Spell(row[column])));
        }

        return new([.. Query($"SELECT * FROM {Quoted(entry.Table)}", FeatureOf)], entry.System);
    }

    private sealed record Entry(string Table, string ShapeColumn, CoordinateSystem? System);
}
