using System.Runtime.InteropServices;

namespace Elgm.Gis;

/// <summary>
/// The parts of proj.h that Elgm calls. The library is looked for when two coordinate systems first meet.
/// </summary>
internal static partial class Proj
{
    public const int LogNothing = 0;

    /// <summary><c>PJ_COMP_EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS</c>.</summary>
    public const int EquivalentButForAxes = 2;

    public const int Forward = 1;

    private const string Library = "proj";

    private static readonly Lazy<bool> Loading = new(Load);

    public static bool IsInstalled => Loading.Value;

    [LibraryImport(Library, EntryPoint = "proj_context_create")]
    public static partial nint NewContext();

    [LibraryImport(Library, EntryPoint = "proj_context_destroy")]
    public static partial void FreeContext(nint context);

    [LibraryImport(Library, EntryPoint = "proj_log_level")]
    public static partial int SetLogLevel(nint context, int level);

    [LibraryImport(Library, EntryPoint = "proj_context_set_enable_network")]
    public static partial int EnableNetwork(nint context, int isEnabled);

    [LibraryImport(Library, EntryPoint = "proj_create", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint Create(nint context, string definition);

    [LibraryImport(Library, EntryPoint = "proj_destroy")]
    public static partial nint Free(nint thing);

    [LibraryImport(Library, EntryPoint = "proj_is_equivalent_to")]
    public static partial int AreEquivalent(nint system, nint other, int criterion);

    [LibraryImport(Library, EntryPoint = "proj_create_crs_to_crs_from_pj")]
    public static partial nint Between(nint context, nint from, nint to, nint area, nint options);

    /// <summary>The same operation with eastings or longitudes first, as every file has them.</summary>
    [LibraryImport(Library, EntryPoint = "proj_normalize_for_visualization")]
    public static partial nint WithEastFirst(nint context, nint operation);

    [LibraryImport(Library, EntryPoint = "proj_trans")]
    public static partial Position Transform(nint operation, int direction, Position position);

    private static bool Load()
    {
        // From PROJ 7, which has every function above, to well beyond today's.
        IEnumerable<string> versions = Enumerable.Range(19, 12).Reverse().Select(version => $"libproj.so.{version}");
        string[] names = Environment.GetEnvironmentVariable("ELGM_PROJ") is { Length: > 0 } path
            ? [path]
            : [.. versions, Library, "/opt/homebrew/lib/libproj.dylib"];
        foreach (string name in names)
        {
            if (!NativeLibrary.TryLoad(name, typeof(Proj).Assembly, searchPath: null, out nint handle))
                continue;
            NativeLibrary.SetDllImportResolver(typeof(Proj).Assembly, (own, _, _) => own == Library ? handle : 0);
            return true;
        }

        return false;
    }

    /// <summary><c>PJ_COORD</c>. An infinite time is none.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Position(double X, double Y, double Height, double Time);
}
