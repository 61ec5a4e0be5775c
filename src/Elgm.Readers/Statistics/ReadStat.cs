using System.Runtime.InteropServices;

namespace Elgm.Readers;

/// <summary>The parts of readstat.h that Elgm calls. The library is looked for when a file first needs it.</summary>
internal static unsafe partial class ReadStat
{
    /// <summary>What a handler returns.</summary>
    public const int Continue = 0;
    public const int Abort = 1;
    public const int SkipVariable = 2;

    private const string Library = "readstat";

    private static readonly Lazy<bool> Loading = new(Load);

    /// <summary><c>readstat_type_t</c>.</summary>
    public enum ValueType
    {
        Text,
        Int8,
        Int16,
        Int32,
        Float,
        Double,
        TextReference,
    }

    public static bool IsInstalled => Loading.Value;

    [LibraryImport(Library, EntryPoint = "readstat_parser_init")]
    public static partial nint NewParser();

    [LibraryImport(Library, EntryPoint = "readstat_parser_free")]
    public static partial void FreeParser(nint parser);

    [LibraryImport(Library, EntryPoint = "readstat_error_message")]
    public static partial nint ErrorMessage(int error);

    [LibraryImport(Library, EntryPoint = "readstat_set_variable_handler")]
    public static partial void OnVariable(nint parser, delegate* unmanaged<int, nint, nint, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_value_handler")]
    public static partial void OnValue(nint parser, delegate* unmanaged<int, nint, Value, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_value_label_handler")]
    public static partial void OnValueLabel(nint parser, delegate* unmanaged<nint, Value, nint, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_fweight_handler")]
    public static partial void OnWeight(nint parser, delegate* unmanaged<nint, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_open_handler")]
    public static partial void OnOpen(nint parser, delegate* unmanaged<nint, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_close_handler")]
    public static partial void OnClose(nint parser, delegate* unmanaged<nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_seek_handler")]
    public static partial void OnSeek(nint parser, delegate* unmanaged<long, SeekOrigin, nint, long> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_read_handler")]
    public static partial void OnRead(nint parser, delegate* unmanaged<byte*, nuint, nint, nint> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_update_handler")]
    public static partial void OnUpdate(nint parser, delegate* unmanaged<CLong, nint, nint, nint, int> handler);

    [LibraryImport(Library, EntryPoint = "readstat_set_io_ctx")]
    public static partial void SetStream(nint parser, nint stream);

    [LibraryImport(Library, EntryPoint = "readstat_parse_dta")]
    public static partial int ParseStata(nint parser, nint path, nint context);

    [LibraryImport(Library, EntryPoint = "readstat_parse_sav")]
    public static partial int ParseSpss(nint parser, nint path, nint context);

    [LibraryImport(Library, EntryPoint = "readstat_parse_por")]
    public static partial int ParseSpssPortable(nint parser, nint path, nint context);

    [LibraryImport(Library, EntryPoint = "readstat_parse_sas7bdat")]
    public static partial int ParseSas(nint parser, nint path, nint context);

    [LibraryImport(Library, EntryPoint = "readstat_parse_xport")]
    public static partial int ParseSasTransport(nint parser, nint path, nint context);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_index")]
    public static partial int IndexOf(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_name")]
    public static partial nint NameOf(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_variable_get_format")]
    public static partial nint FormatOf(nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_value_type")]
    public static partial ValueType TypeOf(Value value);

    [LibraryImport(Library, EntryPoint = "readstat_value_is_missing")]
    public static partial int IsMissing(Value value, nint variable);

    [LibraryImport(Library, EntryPoint = "readstat_double_value")]
    public static partial double NumberOf(Value value);

    [LibraryImport(Library, EntryPoint = "readstat_string_value")]
    public static partial nint TextOf(Value value);

    private static bool Load()
    {
        string[] names = Environment.GetEnvironmentVariable("ELGM_READSTAT") is { Length: > 0 } path
            ? [path]
            : ["libreadstat.so.1", Library, "/opt/homebrew/lib/libreadstat.dylib"];
        foreach (string name in names)
        {
            if (!NativeLibrary.TryLoad(name, typeof(ReadStat).Assembly, searchPath: null, out nint handle))
                continue;
            NativeLibrary.SetDllImportResolver(typeof(ReadStat).Assembly, (own, _, _) => own == Library ? handle : 0);
            return true;
        }

        return false;
    }

    /// <summary><c>readstat_value_t</c>, which is only passed back to the library.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly struct Value
    {
        private readonly long _contents;
        private readonly long _typeAndMissingness;
    }
}
