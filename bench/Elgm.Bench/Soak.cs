namespace Elgm.Bench;

/// <summary>Watches the memory of a long-running host, over fits that succeed, are cancelled and fail.</summary>
internal static class Soak
{
    // The collector's own slack moves the resident size by a few megabytes.
    private const double MostGrowth = 10;

    /// <summary>False if the memory grows.</summary>
    public static bool Run(int fits)
    {
        var data = Table.Read(Path.Combine("examples", "grouseticks.csv"));
        var sound = Model.FromFormula("ticks ~ (1|brood)", data, Family.Poisson());
        var failing = Model.FromFormula("I(2 * height) ~ height + (1|brood)", data);
        List<double> megabytes = [];
        for (int fit = 1; fit <= fits; fit++)
        {
            Attempt(fit % 50 == 0 ? failing : sound, isCancelled: fit % 3 == 0);
            if (fit % (fits / 5) == 0)
                megabytes.Add(Environment.WorkingSet / 1e6);
        }

        string sizes = string.Join(", ", megabytes.Select(size => $"{size:F0}"));
        Console.WriteLine($"Resident MB after each fifth of {fits} fits: {sizes}");
        return megabytes[^1] < megabytes[1] + MostGrowth;
    }

    private static void Attempt(Model model, bool isCancelled)
    {
        using var source = new CancellationTokenSource();
        try
        {
            model.Fit(new() { Progress = isCancelled ? new Canceller(source) : null }, source.Token).Sample(2);
        }
        catch (Exception failure) when (failure is OperationCanceledException or FitException)
        {
            // These are the cases under test.
        }
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<FitProgress>
    {
        public void Report(FitProgress value)
        {
            if (value.Fraction > 0.3)
                source.Cancel();
        }
    }
}
