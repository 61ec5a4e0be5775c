namespace Elgm.Bench;

/// <summary>A model at several sizes, and the peers that can fit it.</summary>
/// <param name="Model">Its name in <c>bench/peers/fit.R</c>.</param>
/// <param name="Title">Its name in the results.</param>
/// <param name="Sizes">The numbers of rows, ascending.</param>
/// <param name="Files">The data file of a size, and any mesh.</param>
/// <param name="Arguments">What follows the data file in <c>elgm fit</c>, given those files.</param>
/// <param name="Peers">The engines of that script.</param>
internal sealed record Contest(
    string Model,
    string Title,
    int[] Sizes,
    Func<int, string[]> Files,
    Func<string[], string[]> Arguments,
    string[] Peers
)
{
    private static readonly string[] Mixed = ["inla", "bam", "glmmTMB", "lme4"];
    private static readonly int[] TreatmentSizes = [10_000, 100_000, 1_000_000, 7_283_575];

    private static readonly string[] TreatmentOptions =
    [
        "--family",
        "bernoulli",
        "-k",
        "7",
        "--prior",
        "coef ~ normal(0, 31.6227766)",
        "--prior",
        "sd ~ exponential(1.386294361)",
    ];

    public static Contest[] All { get; } =
    [
        new(
            "age",
            "Bernoulli, with age",
            TreatmentSizes,
            rows => [Workloads.Treatment(rows)],
            _ => [Workloads.TreatmentFormula, .. TreatmentOptions],
            Mixed
        ),
        new(
            "treatment",
            "Bernoulli, factors only",
            TreatmentSizes,
            rows => [Workloads.Treatment(rows)],
            _ => [Workloads.TreatmentFormula.Replace(" + age", ""), .. TreatmentOptions],
            ["inla", "bam", .. Mixed.Select(peer => $"{peer}-collapsed")]
        ),
        new(
            "field",
            "Poisson, SPDE field",
            [50_000, 500_000],
            rows => [Workloads.Counts(rows), Workloads.Mesh((int)Math.Sqrt(rows / 5))],
            files =>
                [
                    $"count ~ z + spde(x, y, mesh = \"{files[1]}\")",
                    "--family",
                    "poisson",
                    "--prior",
                    "coef ~ normal(0, 10)",
                    "--prior",
                    "range ~ pc_range(0.05, 0.05)",
                    "--prior",
                    "sd ~ pc_sd(2, 0.05)",
                ],
            ["inla"]
        ),
        new(
            "cox",
            "Cox, with frailties",
            [10_000, 100_000, 1_000_000],
            rows => [Workloads.Survival(rows)],
            _ => ["Surv(time, event) ~ . - group + (1|group)", "--family", "cox"],
            ["survival"]
        ),
    ];
}
