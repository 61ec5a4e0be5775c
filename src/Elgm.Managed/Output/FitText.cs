using System.Globalization;
using Elgm.Models;
using Elgm.Posteriors;

namespace Elgm.Output;

/// <summary>The words and numbers in which the command and the report describe a fit.</summary>
internal static class FitText
{
    public static string[] Columns { get; } = ["mean", "sd", "2.5%", "50%", "97.5%"];

    public static IEnumerable<string> Formulas(IFitResult posterior)
    {
        foreach (ResponseStructure response in posterior.Fitted.Model.Structure.Responses)
        {
            string formula = response.Source?.Formula ?? "a model from terms";
            yield return response.Name == "" ? formula : $"{response.Name}: {formula}";
        }
    }

    public static string Data(IFitResult posterior)
    {
        IEnumerable<Family> families = posterior.Fitted.Model.Structure.Responses.Select(own => own.Likelihood.Family);
        string data = $"{string.Join(" and ", families)}, {Wording.Count(posterior.Observations, "observation")}";
        int dropped = posterior.DroppedRows;
        return dropped == 0 ? data : $"{data} ({Wording.Count(dropped, "incomplete row")} dropped)";
    }

    public static string Evidence(IFitResult posterior) =>
        $"Log marginal likelihood {Fixed(posterior.LogMarginalLikelihood, 2)}";

    public static string Method(FitRecord record)
    {
        bool hasPoints = record.Rule is not (QuadratureRule.Ccd or QuadratureRule.Adaptive);
        string points = hasPoints ? $" with k = {record.Points}" : "";
        return $"Strategy {Json.Spell(record.Strategy)}, {Json.Spell(record.Rule)} rule{points}, "
            + $"{Wording.Count(record.Nodes, "node")}, {Wording.Count(record.LatentValues, "latent value")}";
    }

    public static string Machine(FitRecord record) =>
        $"BLAS {record.Backend.Blas}, factorisation {record.Factorisation}, "
        + $"{record.Backend.Simd}, {Wording.Count(record.Threads, "thread")}";

    public static string Title(ParameterKind kind) => kind == ParameterKind.Fixed ? "Fixed effects" : "Hyperparameters";

    public static string Note(ParameterPrior prior) =>
        prior switch
        {
            { IsCentred: true } => "  (default, at the covariates' means)",
            { IsDefault: true } => "  (default)",
            _ => "",
        };

    /// <summary>A row's numbers all end at the third significant digit of its spread.</summary>
    public static string[] Cells(Marginal parameter)
    {
        Summary summary = parameter.Summarize();
        double spread = Math.Min(summary.StandardDeviation, summary.Q975 - summary.Q025);
        int decimals = spread > 0 ? Math.Max(0, 2 - (int)Math.Floor(Math.Log10(spread))) : 3;
        double[] numbers = [summary.Mean, summary.StandardDeviation, summary.Q025, summary.Q50, summary.Q975];
        return Array.ConvertAll(numbers, number => Cell(number, decimals));
    }

    public static string Fixed(double number, int decimals) =>
        number.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    private static string Cell(double number, int decimals)
    {
        bool isTiny = Math.Abs(number) is > 0 and < 1e-5 && decimals > 7;
        bool isHuge = Math.Abs(number) > 1e15;
        return isTiny || isHuge ? number.ToString("0.000e+00", CultureInfo.InvariantCulture) : Fixed(number, decimals);
    }
}
