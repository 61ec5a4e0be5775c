namespace Elgm.Bench;

/// <summary>How the whole process's time and memory grow with the rows of a Cox model.</summary>
internal static class Growth
{
    public static void Run()
    {
        Console.WriteLine("| rows | seconds | peak GB | sd(group) |\n| --- | --- | --- | --- |");
        foreach (int rows in new[] { 100_000, 300_000, 1_000_000 })
        {
            var run = Measured.Fit(1, Workloads.Survival(rows), "Surv(time, event) ~ . - group + (1|group)", "--family", "cox");
            Console.WriteLine($"| {rows:N0} | {run.Seconds:F2} | {run.Gigabytes:F2} | {run.Mean("sd(group)"):F3} |");
        }
    }
}
