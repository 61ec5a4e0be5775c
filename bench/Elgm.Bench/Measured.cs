using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace Elgm.Bench;

/// <summary>One run of another process: what it printed, its wall time, and its peak memory, sampled every 10 ms.</summary>
internal sealed record Measured(string Output, double Seconds, double Gigabytes)
{
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>The median of some runs of <c>elgm fit</c>.</summary>
    public static Measured Fit(int runs, params string[] arguments) =>
        Enumerable.Range(0, runs).Select(_ => Run("./elgm", ["fit", .. arguments, "--json"]) ?? throw new InvalidOperationException("elgm failed"))
            .OrderBy(run => run.Seconds).ElementAt(runs / 2);

    /// <summary>Null if the program is absent or fails.</summary>
    public static Measured? Run(string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process? process = TryStart(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true });
        if (process is null)
            return null;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(10))
            peak = Math.Max(peak, PeakBytes(process));
        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0 ? new(output.Result, seconds, peak / 1e9) : null;
    }

    /// <summary>A posterior mean from the JSON of a fit.</summary>
    public double Mean(string name) =>
        Json.GetProperty("parameters").EnumerateArray().Single(row => row.GetProperty("name").GetString() == name).GetProperty("mean").GetDouble();

    private static Process? TryStart(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>Linux's high-water mark, or zero once the process is gone.</summary>
    private static long PeakBytes(Process process)
    {
        try
        {
            string? line = File.ReadLines($"/proc/{process.Id}/status").FirstOrDefault(line => line.StartsWith("VmHWM:", StringComparison.Ordinal));
            return line is null ? 0 : 1024 * long.Parse(line.AsSpan(6..^2), provider: null);
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
