using System.Text.Json;

namespace Elgm.Bench;

/// <summary>Times the command on models that are large in one way, and tabulates where the work went.</summary>
internal static class LargeFits
{
    private static readonly Caps Caps = new(Seconds: 1800, Gigabytes: 4);

    /// <summary>The structured terms, at sizes where the factorisation should take most of the time.</summary>
    public static void Terms()
    {
        PrintHeader();
        string areal = $"count ~ bym2(region, graph = \"{Workloads.Lattice(316, 317)}\")";
        Time(
            "`bym2`, 100,172 regions, `corrected`",
            Workloads.Regions(316, 317),
            areal,
            "poisson",
            "--strategy",
            "corrected"
        );
        Time("`rw2`, 100,000 times", Workloads.Series(100_000), "y ~ rw2(t)", "gaussian");
        string drifting = $"count ~ z + spde(x, y, mesh = \"{Workloads.Mesh(45)}\", over = ar1(t))";
        Time("`spde`, 2,025 vertices `over` 20 times", Workloads.Counts(50_000, times: 20), drifting, "poisson");
    }

    /// <summary>Everyday models whose cost lies in the design, or in a likelihood that couples the rows.</summary>
    public static void Shapes()
    {
        const string Frailty = "Surv(time, event) ~ x + (1|group)";
        const string Smooths = "count ~ s(x1) + s(x2) + s(x3) + s(x4)";
        const string Crossed = "score ~ (1|rater) + (1|item)";
        PrintHeader();
        Time("four smooths, 50,000 counts", Workloads.Covariates(50_000, 4), Smooths, "poisson");
        Time(
            "200 covariates, 50,000 counts",
            Workloads.Covariates(50_000, 200),
            "count ~ . - group + (1|group)",
            "poisson"
        );
        Time("5,000 × 1,000 crossed effects, 100,000 rows", Workloads.Ratings(5000, 1000), Crossed, "gaussian");
        Time("Cox, 4,000 frailties, `corrected`", Workloads.Frailties(4000), Frailty, "cox", "--strategy", "corrected");
        Time(
            "Cox, 40,000 frailties, `corrected`",
            Workloads.Frailties(40_000),
            Frailty,
            "cox",
            "--strategy",
            "corrected"
        );
        Time("Cox, 4,000 frailties, refined by default", Workloads.Frailties(4000), Frailty, "cox");
    }

    /// <summary>q correlated effects have q sds and q(q − 1)/2 correlations.</summary>
    public static void Hyperparameters()
    {
        const string Five = "x1 + x2 + x3 + x4";
        const string Eight = $"{Five} + x5 + x6 + x7";
        string data = Workloads.Slopes();
        PrintHeader();
        Time("16: five correlated effects, and `sigma`", data, $"y ~ {Eight} + ({Five}|subject)", "gaussian");
        Time(
            "40: eight correlated effects, three crossed groups, and `sigma`",
            data,
            $"y ~ {Eight} + ({Eight}|subject) + (1|item) + (1|site) + (1|day)",
            "gaussian"
        );
    }

    private static void PrintHeader()
    {
        Console.WriteLine("| model | seconds | peak GB | evaluations | factorisations | their share of the work |");
        Console.WriteLine("| --- | --: | --: | --: | --: | --: |");
    }

    private static void Time(string title, string data, string formula, string family, params string[] options)
    {
        var run = Measured.Run(Caps, "./elgm", ["fit", data, formula, "--family", family, "--json", .. options]);
        if (run.Failure is not null)
        {
            Console.WriteLine($"| {title} | {run.Failure} | | | | |");
            return;
        }

        JsonElement record = run.Json.GetProperty("record");
        long evaluations = record.GetProperty("laplace_evaluations").GetInt64();
        long factorisations = record.GetProperty("factorisations").GetInt64();
        double share = record.GetProperty("factorisation_share").GetDouble();
        Console.WriteLine(
            $"| {title} | {run.Seconds:F1} | {run.Gigabytes:F2} | {evaluations} | {factorisations} | {share:P0} |"
        );
    }
}
