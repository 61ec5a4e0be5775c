using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Elgm.Bench;

/// <summary>A column of work per second. A benchmark's set-up declares its work, since it runs in this process.</summary>
internal sealed class Rate : IColumn
{
    private static readonly Dictionary<string, (double Amount, string Unit)> Work = [];

    public string Id => nameof(Rate);

    public string ColumnName => nameof(Rate);

    public string Legend => "Work per second";

    public bool AlwaysShow => true;

    public bool IsNumeric => false;

    public int PriorityInCategory => 0;

    public ColumnCategory Category => ColumnCategory.Metric;

    public UnitType UnitType => UnitType.Dimensionless;

    /// <summary>The work of one call of a method, with the benchmark's first parameter at a value.</summary>
    public static void Declare(string method, object parameter, double amount, string unit) =>
        Work[$"{method} {parameter}"] = (amount, unit);

    public bool IsAvailable(BenchmarkDotNet.Reports.Summary summary) => true;

    public bool IsDefault(BenchmarkDotNet.Reports.Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(BenchmarkDotNet.Reports.Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) =>
        GetValue(summary, benchmarkCase);

    public string GetValue(BenchmarkDotNet.Reports.Summary summary, BenchmarkCase benchmarkCase)
    {
        string key = $"{benchmarkCase.Descriptor.WorkloadMethod.Name} {benchmarkCase.Parameters[0].Value}";
        double? nanoseconds = summary[benchmarkCase]?.ResultStatistics?.Mean;
        if (nanoseconds is null || !Work.TryGetValue(key, out (double Amount, string Unit) work))
            return "";
        return $"{1e9 * work.Amount / nanoseconds:F1} {work.Unit}/s";
    }
}
