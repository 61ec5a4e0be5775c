namespace Elgm.C;

/// <summary><c>elgm_matrix</c>.</summary>
internal readonly record struct Matrix(int Rows, int Columns, nint Values, nint RowNames, nint ColumnNames);

/// <summary><c>elgm_result</c>: a table of numbers, by rows.</summary>
internal sealed unsafe class Result : Lender
{
    private static readonly string[] SummaryColumns = ["mean", "sd", "q025", "q50", "q975"];

    private Result() { }

    public Matrix Matrix { get; private set; }

    public TextList Warnings { get; private set; }

    public static Result Of(IReadOnlyList<Marginal> marginals)
    {
        string[] names = [.. marginals.Select(marginal => marginal.Name)];
        return Of(marginals.Count, names, SummaryColumns, (k, row) => Write(marginals[k].Summarize(), row));
    }

    public static Result Of(Draws draws) => Of(draws.Count, null, draws.Names, (k, row) => draws[k].Values.CopyTo(row));

    /// <summary>A prediction's summaries and, unless the threshold is NaN, the probability of being above it.</summary>
    public static Result Of(Prediction prediction, double threshold, CancellationToken cancellation)
    {
        Summary[] summaries = [.. prediction.Summarize(cancellation)];
        double[]? above = double.IsNaN(threshold) ? null : prediction.Exceedance(threshold, cancellation);
        void WriteRow(int k, Span<double> row)
        {
            Write(summaries[k], row);
            if (above is not null)
                row[^1] = above[k];
        }

        string[] columns = above is null ? SummaryColumns : [.. SummaryColumns, "exceed"];
        return Of(summaries.Length, null, columns, WriteRow, prediction.Warnings);
    }

    private static Result Of(
        int rows,
        string[]? rowNames,
        IReadOnlyList<string> columnNames,
        Action<int, Span<double>> writeRow,
        params IReadOnlyList<string> warnings
    )
    {
        var result = new Result();
        try
        {
            int columns = columnNames.Count;
            double* values = result.Allocate<double>((long)rows * columns);
            for (int k = 0; k < rows; k++)
                writeRow(k, new Span<double>(values + (long)k * columns, columns));
            nint rowTexts = rowNames is null ? 0 : result.Texts(rowNames);
            result.Matrix = new Matrix(rows, columns, (nint)values, rowTexts, result.Texts(columnNames));
            result.Warnings = result.List(warnings);
            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }
    }

    private static void Write(Summary summary, Span<double> row)
    {
        ReadOnlySpan<double> cells = [summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975];
        cells.CopyTo(row);
    }
}
