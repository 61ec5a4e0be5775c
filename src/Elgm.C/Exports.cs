using System.Runtime.InteropServices;

namespace Elgm.C;

/// <summary>The functions of <c>elgm.h</c>, which documents them. No exception leaves one.</summary>
internal static unsafe class Exports
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(
        typeof(Model).Assembly.GetName().Version!.ToString(3)
    );
    private static readonly string[] SummaryColumns = ["mean", "sd", "q025", "q50", "q975"];

    // A pinned array, which is collected when its thread ends.
    [ThreadStatic]
    private static byte[]? _error;

    [UnmanagedCallersOnly(EntryPoint = "elgm_version")]
    public static nint Version() => VersionText;

    [UnmanagedCallersOnly(EntryPoint = "elgm_error")]
    public static nint Error() =>
        Marshal.UnsafeAddrOfPinnedArrayElement(_error ??= GC.AllocateArray<byte>(1, pinned: true), 0);

    [UnmanagedCallersOnly(EntryPoint = "elgm_free")]
    public static void Free(nint handle) => Guard(() => Handles.Free(handle));

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_new")]
    public static int NewTable(nint* table) => Make(table, () => new List<Column>());

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_add_numbers")]
    public static int AddNumbers(nint table, nint name, double* values, int rows) =>
        Guard(() => ColumnsOf(table).Add(Column.Numeric(Text(name), Borrowed<double>.Of(values, rows))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_table_add_factor")]
    public static int AddFactor(nint table, nint name, int* codes, int rows, nint* levels, int count, int isOrdered) =>
        Guard(() =>
        {
            string[] words = count == 0 ? [] : Array.ConvertAll(Borrowed<nint>.Of(levels, count).ToArray(), Text);
            var column = Column.Factor(Text(name), Borrowed<int>.Of(codes, rows), words);
            ColumnsOf(table).Add(isOrdered != 0 ? column : new(column.Name, default, column.Codes, words));
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_new")]
    public static int NewModel(nint formula, nint data, nint* model) =>
        Make(model, () => new Request(Text(formula), Table.FromColumns(ColumnsOf(data))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_set")]
    public static int Set(nint model, nint option, nint value) =>
        Guard(() => RequestOf(model).Set(Text(option), Text(value)));

    [UnmanagedCallersOnly(EntryPoint = "elgm_model_set_cells")]
    public static int SetCells(nint model, nint cells, nint by, nint weight) =>
        Guard(() =>
            RequestOf(model).Cells = new(Table.FromColumns(ColumnsOf(cells)), Text(by), Marshal.PtrToStringUTF8(weight))
        );

    [UnmanagedCallersOnly(EntryPoint = "elgm_fit")]
    public static int Fit(nint model, nint earlier, Callbacks* callbacks, nint* posterior) =>
        Make(posterior, () =>
            new Fitted(
                Callbacks.Run(callbacks, (progress, cancellation) =>
                    RequestOf(model).Fit(earlier == 0 ? null : FitOf(earlier).Posterior, progress, cancellation)
                )
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "elgm_save")]
    public static int Save(nint posterior, nint path) => Guard(() => FitOf(posterior).Posterior.Save(Text(path)));

    [UnmanagedCallersOnly(EntryPoint = "elgm_load")]
    public static int Load(nint path, nint* posterior) => Make(posterior, () => new Fitted(Posterior.Load(Text(path))));

    [UnmanagedCallersOnly(EntryPoint = "elgm_describe")]
    public static int Describe(nint posterior, Overview* overview) =>
        Guard(() => *NotNull(overview) = FitOf(posterior).Overview);

    [UnmanagedCallersOnly(EntryPoint = "elgm_summarize")]
    public static int Summarize(nint posterior, nint term, nint* result) => Make(result, () =>
        {
            IReadOnlyList<Marginal> rows =
                term == 0 ? FitOf(posterior).Posterior.Parameters : FitOf(posterior).Posterior.Effects(Text(term));
            return new Result(
                [.. rows.Select(row => Cells(row.Summarize()))],
                [.. rows.Select(row => row.Name)],
                SummaryColumns
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_sample")]
    public static int Sample(nint posterior, int count, long seed, Callbacks* callbacks, nint* result) =>
        Make(result, () =>
        {
            Draws draws = Callbacks.Run(callbacks, (_, cancellation) =>
                FitOf(posterior).Posterior.Sample(count, seed, cancellation)
            );
            return new Result([.. draws.Select(draw => draw.Values.ToArray())], null, draws.Names);
        });

    [UnmanagedCallersOnly(EntryPoint = "elgm_predict")]
    public static int Predict(
        nint posterior,
        nint rows,
        nint scale,
        nint predictor,
        double threshold,
        Callbacks* callbacks,
        nint* result
    ) => Make(result, () => new Result(Callbacks.Run(callbacks, (_, cancellation) =>
                {
                    Prediction prediction = FitOf(posterior)
                        .Posterior.Predict(
                            Table.FromColumns(ColumnsOf(rows)),
                            Request.Choice<PredictionScale>("scale", Text(scale)),
                            Marshal.PtrToStringUTF8(predictor) ?? ""
                        );
                    double[]? above = double.IsNaN(threshold) ? null : prediction.Exceedance(threshold, cancellation);
                    return prediction
                        .Summarize(cancellation)
                        .Select((summary, row) => above is null ? Cells(summary) : [.. Cells(summary), above[row]])
                        .ToArray();
                }), null, double.IsNaN(threshold) ? SummaryColumns : [.. SummaryColumns, "exceed"]));

    [UnmanagedCallersOnly(EntryPoint = "elgm_view")]
    public static int View(nint result, Matrix* matrix) =>
        Guard(() => *NotNull(matrix) = Handles.Get<Result>(result, "result").Matrix);

    private static double[] Cells(Summary summary) =>
        [summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975];

    private static List<Column> ColumnsOf(nint table) => Handles.Get<List<Column>>(table, "table");

    private static Request RequestOf(nint model) => Handles.Get<Request>(model, "model");

    private static Fitted FitOf(nint posterior) => Handles.Get<Fitted>(posterior, "posterior");

    private static string Text(nint text) =>
        Marshal.PtrToStringUTF8(text) ?? throw new InputException("a text that is needed is null");

    private static T* NotNull<T>(T* destination)
        where T : unmanaged =>
        destination is not null ? destination : throw new InputException("the place for the result is null");

    private static int Make(nint* handle, Func<object> make) => Guard(() => *NotNull(handle) = Handles.Add(make()));

    private static int Guard(Action action)
    {
        try
        {
            action();
            return 0;
        }
        catch (Exception failure)
        {
            // Pinned arrays are seldom collected, so the thread's is kept while it is long enough.
            int length = System.Text.Encoding.UTF8.GetByteCount(failure.Message);
            _error = _error?.Length > length ? _error : GC.AllocateArray<byte>(length + 1, pinned: true);
            _error[System.Text.Encoding.UTF8.GetBytes(failure.Message, _error)] = 0;
            return failure switch
            {
                InputException or KeyNotFoundException => 2,
                FitException or OutOfMemoryException or IOException or UnauthorizedAccessException => 3,
                OperationCanceledException => 130,
                _ => 1,
            };
        }
    }
}
