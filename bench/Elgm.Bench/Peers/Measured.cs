using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace Elgm.Bench;

/// <summary>The most that one run may take.</summary>
internal sealed record Caps(double Seconds, double Gigabytes);

/// <summary>One run of another process: the JSON that it printed, its wall time, and its peak memory with its children's.</summary>
/// <param name="Json">Its output.</param>
/// <param name="Seconds">From its start to its exit.</param>
/// <param name="Gigabytes">Its high-water mark when last sampled.</param>
/// <param name="Failure">Why there is no result; null if there is one.</param>
internal sealed record Measured(JsonElement Json, double Seconds, double Gigabytes, string? Failure = null)
{
    public const string Absent = "absent";

    public static Measured Run(Caps caps, string program, params string[] arguments) =>
        Run(caps, 10, program, arguments);

    /// <summary>Sampling the memory takes a tenth of a core at its quickest, so it slows down as a run goes on.</summary>
    public static Measured Run(Caps caps, int leastMilliseconds, string program, params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        using Process? process = TryStart(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true });
        if (process is null)
            return Failed(Absent);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        double peak = 0;
        while (!process.WaitForExit((int)Math.Max(leastMilliseconds, clock.ElapsedMilliseconds / 30)))
        {
            peak = Math.Max(peak, PeakGigabytes($"{process.Id}"));
            if (peak <= caps.Gigabytes && clock.Elapsed.TotalSeconds <= caps.Seconds)
                continue;
            process.Kill(entireProcessTree: true);
            return Failed(peak > caps.Gigabytes ? $"over {caps.Gigabytes:F0} GB" : $"over {caps.Seconds:F0} s");
        }

        double seconds = clock.Elapsed.TotalSeconds;
        if (process.ExitCode == 0)
            return new(JsonElement.Parse(output.Result), seconds, peak);

        // The peers' script ends with status 2 when a package is not installed.
        return Failed(process.ExitCode == 2 && program == "Rscript" ? Absent : "failed");
    }

    public static Measured Failed(string why) => new(default, double.NaN, double.NaN, why);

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

    /// <summary>Linux's high-water marks, or zero once the process is gone. R-INLA does its work in a child.</summary>
    private static double PeakGigabytes(string id)
    {
        try
        {
            string? line = File.ReadLines($"/proc/{id}/status")
                .FirstOrDefault(line => line.StartsWith("VmHWM:", StringComparison.Ordinal));
            double own = line is null ? 0 : 1024e-9 * long.Parse(line.AsSpan(6..^2), provider: null);
            string list = $"/proc/{id}/task/{id}/children";
            string children = File.Exists(list) ? File.ReadAllText(list) : "";
            return own + children.Split(' ', StringSplitOptions.RemoveEmptyEntries).Sum(PeakGigabytes);
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
