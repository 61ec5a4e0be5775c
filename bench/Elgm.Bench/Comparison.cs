namespace Elgm.Bench;

/// <summary>The whole <c>elgm</c> process against the fit alone of <c>mgcv::bam</c>, on one file, one after the other.</summary>
internal static class Comparison
{
    public static void Run(string file)
    {
        var elgm = Measured.Fit(
            3, file, Workloads.TreatmentFormula, "--family", "bernoulli", "-k", "7",
            "--prior", "coef ~ normal(0, 31.6227766)", "--prior", "sd ~ exponential(1.386294361)");
        Console.WriteLine($"{elgm.Json.GetProperty("observations")} rows; {string.Join(", ", elgm.Json.GetProperty("backend").EnumerateObject().Select(part => $"{part.Name} {part.Value}"))}");
        Console.WriteLine("| program | seconds | peak GB | (Intercept) | sd(state) | sd(town) |\n| --- | --- | --- | --- | --- | --- |");
        Console.WriteLine($"| Elgm | {elgm.Seconds:F2} | {elgm.Gigabytes:F2} | {elgm.Mean("(Intercept)"):F3} | {elgm.Mean("sd(state)"):F3} | {elgm.Mean("sd(town)"):F3} |");

        if (Measured.Run("Rscript", Path.Combine("bench", "peers", "bam.R"), file) is not { } bam)
        {
            Console.WriteLine("mgcv::bam is absent or failed; on Debian, install r-cran-mgcv");
            return;
        }

        string[] words = bam.Output.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        double[] numbers = [.. words.Skip(1).Select(word => double.Parse(word, provider: null))];
        Console.WriteLine($"| mgcv::bam {words[0]} | {numbers[0]:F2} | {bam.Gigabytes:F2} | {numbers[1]:F3} | {numbers[2]:F3} | {numbers[3]:F3} |");
        Console.WriteLine($"Elgm is {numbers[0] / elgm.Seconds:F1} times as fast.");
    }
}
