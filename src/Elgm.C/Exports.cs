using System.Runtime.InteropServices;
using static Elgm.C.Failures;

namespace Elgm.C;

/// <summary>The functions of <c>elgm.h</c>, which documents them. No exception leaves one.</summary>
internal static unsafe class Exports
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(
        typeof(Model).Assembly.GetName().Version!.ToString(3)
    );

    [UnmanagedCallersOnly(EntryPoint = "elgm_version")]
    public static nint Version() => VersionText;

    [UnmanagedCallersOnly(EntryPoint = "elgm_error")]
    public static nint Error() => Message;

    [UnmanagedCallersOnly(EntryPoint = "elgm_free")]
    public static void Free(nint handle) => Guard(() => Handles.Free(handle));

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_new")]
    public static Status NewTable(nint* table) => Make(table, () => new List<Column>());

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_add_numbers")]
    public static Status AddNumbers(nint table, nint name, double* values, int rows) =>
        Guard(() => ColumnsOf(table).Add(Column.Numeric(Text(name), Borrowed<double>.Of(values, rows))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_add_factor")]
    public static Status AddFactor(
        nint table,
        nint name,
        int* codes,
        int rows,
        nint* levels,
        int count,
        int isOrdered
    ) =>
        Guard(() =>
        {
            string[] words = count == 0 ? [] : Array.ConvertAll(Borrowed<nint>.Of(levels, count).ToArray(), Text);
            var column = Column.Factor(Text(name), Borrowed<int>.Of(codes, rows), words);
            ColumnsOf(table).Add(isOrdered != 0 ? column : new(column.Name, default, column.Codes, words));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_new")]
    public static Status NewModel(nint formula, nint data, nint* model) =>
        Make(model, () => new Request(Text(formula), Table.FromColumns(ColumnsOf(data))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_set")]
    public static Status Set(nint model, nint option, nint value) =>
        Guard(() => RequestOf(model).Set(Text(option), Text(value)));

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_set_cells")]
    public static Status SetCells(nint model, nint cells, nint by, nint weight) =>
        Guard(() =>
        {
            var table = Table.FromColumns(ColumnsOf(cells));
            RequestOf(model).Cells = new Cells(table, Text(by), Marshal.PtrToStringUTF8(weight));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_fit")]
    public static Status Fit(nint model, nint earlier, Callbacks* callbacks, nint* posterior) => Make(posterior, () =>
        {
            Request request = RequestOf(model);
            Posterior? start = earlier == 0 ? null : PosteriorOf(earlier);
            return Fitted.Of(Callbacks.Run(callbacks, (progress, token) => request.Fit(start, progress, token)));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_save")]
    public static Status Save(nint posterior, nint path) => Guard(() => PosteriorOf(posterior).Save(Text(path)));

    [UnmanagedCallersOnly(EntryPoint = "elgm_load")]
    public static Status Load(nint path, nint* posterior) =>
        Make(posterior, () => Fitted.Of(Posterior.Load(Text(path))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_describe")]
    public static Status Describe(nint posterior, Overview* overview) =>
        Guard(() => *NotNull(overview) = FitOf(posterior).Overview);

    [UnmanagedCallersOnly(EntryPoint = "elgm_notes")]
    public static Status Notes(nint posterior, TextList* notes) =>
        Guard(() => *NotNull(notes) = FitOf(posterior).Notes);

    [UnmanagedCallersOnly(EntryPoint = "elgm_summarize")]
    public static Status Summarize(nint posterior, nint term, nint* result) => Make(result, () =>
        {
            Posterior fit = PosteriorOf(posterior);
            return Result.Of(term == 0 ? fit.Parameters : fit.Effects(Text(term)));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_sample")]
    public static Status Sample(nint posterior, int count, long seed, Callbacks* callbacks, nint* result) =>
        Make(result, () =>
        {
            Posterior fit = PosteriorOf(posterior);
            return Result.Of(Callbacks.Run(callbacks, (_, token) => fit.Sample(count, seed, token)));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_predict")]
    public static Status Predict(
        nint posterior,
        nint rows,
        nint scale,
        nint predictor,
        double threshold,
        Callbacks* callbacks,
        nint* result
    ) => Make(result, () =>
        {
            Posterior fit = PosteriorOf(posterior);
            var table = Table.FromColumns(ColumnsOf(rows));
            PredictionScale on = Request.Choice<PredictionScale>("scale", Text(scale));
            string name = Marshal.PtrToStringUTF8(predictor) ?? "";
            return Callbacks.Run(callbacks, (_, token) => Result.Of(fit.Predict(table, on, name), threshold, token));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_view")]
    public static Status View(nint result, Matrix* matrix) =>
        Guard(() => *NotNull(matrix) = Handles.Get<Result>(result, "result").Matrix);

    [UnmanagedCallersOnly(EntryPoint = "elgm_warnings")]
    public static Status Warnings(nint result, TextList* warnings) =>
        Guard(() => *NotNull(warnings) = Handles.Get<Result>(result, "result").Warnings);

    private static List<Column> ColumnsOf(nint table) => Handles.Get<List<Column>>(table, "table");

    private static Request RequestOf(nint model) => Handles.Get<Request>(model, "model");

    private static Fitted FitOf(nint posterior) => Handles.Get<Fitted>(posterior, "posterior");

    private static Posterior PosteriorOf(nint posterior) => FitOf(posterior).Posterior;

    private static string Text(nint text) =>
        Marshal.PtrToStringUTF8(text) ?? throw new InputException("a text that is needed is null");

    private static T* NotNull<T>(T* destination)
        where T : unmanaged =>
        destination is not null ? destination : throw new InputException("the place for the result is null");

    private static Status Make(nint* handle, Func<object> make) => Guard(() => *NotNull(handle) = Handles.Add(make()));
}
