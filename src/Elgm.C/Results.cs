namespace Elgm.C;

/// <summary><c>elgm_matrix</c>.</summary>
internal readonly record struct Matrix(int Rows, int Columns, nint Values, nint RowNames, nint ColumnNames);

/// <summary><c>elgm_overview</c>.</summary>
internal readonly record struct Overview(
    double LogMarginalLikelihood,
    int Observations,
    int WarningCount,
    nint Warnings,
    nint Json
);

/// <summary><c>elgm_result</c>.</summary>
internal sealed class Result : Lender
{
    public Result(double[][] rows, string[]? rowNames, IReadOnlyList<string> columnNames) =>
        Matrix = new(
            rows.Length,
            columnNames.Count,
            Copy(rows),
            rowNames is null ? 0 : Texts(rowNames),
            Texts(columnNames)
        );

    public Matrix Matrix { get; }
}

/// <summary><c>elgm_posterior</c>.</summary>
internal sealed class Fitted : Lender
{
    public Fitted(Posterior posterior) =>
        (Posterior, Overview) = (
            posterior,
            new(
                posterior.LogMarginalLikelihood,
                posterior.Observations,
                posterior.Warnings.Count,
                Texts(posterior.Warnings),
                Text(posterior.ToJson())
            )
        );

    public Posterior Posterior { get; }

    public Overview Overview { get; }
}
