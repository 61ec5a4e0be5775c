using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Models;
using Elgm.Posteriors;

namespace Elgm.Output;

/// <summary>
/// A fit as the JSON that the command prints and a saved fit holds. Keys may be added, but never renamed or removed.
/// </summary>
internal static class FitSummary
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string ToText(this JsonNode json) => json.ToJsonString(Readable);

    public static JsonObject Of(IFitResult posterior)
    {
        IReadOnlyList<ResponseStructure> responses = posterior.Fitted.Model.Structure.Responses;
        JsonObject json = Describe(responses[0], []);
        json["responses"] = Json.Array(responses, response =>
            Describe(response, new() { ["name"] = NameOf(response) })
        );
        json["log_marginal_likelihood"] = posterior.LogMarginalLikelihood;
        json["observations"] = posterior.Observations;
        json["dropped_rows"] = posterior.DroppedRows;
        json["parameters"] = Json.Array(posterior.Parameters, Describe);
        json["priors"] = Json.Array(posterior.Priors, Describe);
        json["warnings"] = Json.Array(posterior.Warnings);
        json["notes"] = Json.Array(posterior.Notes);
        json["diagnostics"] = Json.Array(posterior.Record.Diagnostics, Describe);
        json["record"] = Describe(posterior.Record);
        json["backend"] = Describe(posterior.Record.Backend, posterior.Record.Threads);
        return json;
    }

    public static JsonObject Describe(BackendInfo backend, int threads) =>
        new()
        {
            ["blas"] = backend.Blas,
            ["sparse"] = backend.Sparse,
            ["simd"] = backend.Simd,
            ["threads"] = threads,
        };

    public static JsonObject Describe(ParameterPrior prior) =>
        new()
        {
            ["name"] = prior.Name,
            ["prior"] = $"{prior.Prior}",
            ["default"] = prior.IsDefault,
            ["centred"] = prior.IsCentred,
        };

    public static FitRecord ReadRecord(JsonElement summary)
    {
        JsonElement record = summary.GetProperty("record");
        JsonElement backend = summary.GetProperty("backend");
        JsonElement seconds = record.GetProperty("seconds");
        return new()
        {
            Strategy = record.Member<Strategy>("strategy"),
            Rule = record.Member<QuadratureRule>("rule"),
            Points = Math.Max(1, record.Integer("points")),
            Nodes = record.Integer("nodes"),
            LatentValues = record.Integer("latent_values"),
            DistinctRows = record.Integer("distinct_rows"),
            Mode = record.Each("mode", Json.Finite),
            ModeDeviations = record.Each("mode_sd", Json.Finite),
            OuterIterations = record.Integer("outer_iterations"),
            LaplaceEvaluations = (long)record.Number("laplace_evaluations"),
            LikelihoodPasses = (long)record.Number("likelihood_passes"),
            Factorisations = (long)record.Number("factorisations"),
            FactorisationShare = record.Number("factorisation_share"),
            Factorisation = record.Text("factorisation"),
            Seconds = new([.. Enum.GetValues<FitPhase>().Select(phase => seconds.Number(Json.Spell(phase)))]),
            Backend = new(backend.Text("blas"), backend.Text("sparse"), backend.Text("simd")),
            Threads = backend.Integer("threads"),
            Diagnostics = summary.Each("diagnostics", ReadDiagnostic),
        };
    }

    private static Diagnostic ReadDiagnostic(JsonElement own) =>
        new(own.Member<DiagnosticKind>("kind"), own.Text("parameter"), own.Number("value"), own.Number("limit"))
        {
            StandardError = own.Number("standard_error"),
            Warns = own.Flag("warns"),
        };

    /// <summary>A lone response is called after its first column.</summary>
    private static string? NameOf(ResponseStructure response) =>
        response.Name != "" ? response.Name : response.Source?.ResponseColumn;

    private static JsonObject Describe(ResponseStructure response, JsonObject json)
    {
        json["formula"] = response.Source?.Formula;
        json["family"] = response.Likelihood.Family.Name;
        json["link"] = Json.Spell(response.Likelihood.Family.Link);
        return json;
    }

    private static JsonObject Describe(Marginal parameter)
    {
        (double mean, double sd, double low, double median, double high) = parameter.Summarize();
        return new()
        {
            ["name"] = parameter.Name,
            ["kind"] = Json.Spell(parameter.Kind),
            ["mean"] = mean,
            ["sd"] = sd,
            ["q025"] = low,
            ["q50"] = median,
            ["q975"] = high,
        };
    }

    private static JsonObject Describe(Diagnostic diagnostic) =>
        new()
        {
            ["kind"] = Json.Spell(diagnostic.Kind),
            ["parameter"] = diagnostic.Parameter,
            ["value"] = diagnostic.Value,
            ["standard_error"] = diagnostic.StandardError,
            ["limit"] = diagnostic.Limit,
            ["warns"] = diagnostic.Warns,
        };

    private static JsonObject Describe(FitRecord record) =>
        new()
        {
            ["strategy"] = Json.Spell(record.Strategy),
            ["rule"] = Json.Spell(record.Rule),
            ["points"] = record.Points,
            ["nodes"] = record.Nodes,
            ["latent_values"] = record.LatentValues,
            ["distinct_rows"] = record.DistinctRows,
            ["mode"] = Json.Array(record.Mode, value => value),
            ["mode_sd"] = Json.Array(record.ModeDeviations, value => value),
            ["outer_iterations"] = record.OuterIterations,
            ["laplace_evaluations"] = record.LaplaceEvaluations,
            ["likelihood_passes"] = record.LikelihoodPasses,
            ["factorisations"] = record.Factorisations,
            ["factorisation_share"] = Math.Round(record.FactorisationShare, 3),
            ["factorisation"] = record.Factorisation,
            ["seconds"] = Describe(record.Seconds),
        };

    private static JsonObject Describe(PhaseSeconds seconds)
    {
        var json = new JsonObject();
        foreach (FitPhase phase in Enum.GetValues<FitPhase>())
            json[Json.Spell(phase)] = Math.Round(seconds.ByPhase[(int)phase], 4);
        return json;
    }
}
