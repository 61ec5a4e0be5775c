using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Elgm.Cli;

/// <summary>The JSON that the command prints. Keys may be added, but never renamed or removed.</summary>
internal static class JsonReport
{
    public static void WriteInfo(TextWriter output, string version, BackendInfo backend) => WriteObject(output, json =>
    {
        json.WriteString("version", version);
        WriteBackend(json, backend, Environment.ProcessorCount);
    });

    public static void WriteFit(TextWriter output, ResponseRequest[] responses, Posterior posterior, Timings timings) => WriteObject(output, json =>
    {
        WriteModel(json, responses[0]);
        WriteArray(json, "responses", responses, response =>
        {
            json.WriteStartObject();
            json.WriteString("name", response.Name);
            WriteModel(json, response);
            json.WriteEndObject();
        });
        json.WriteNumber("log_marginal_likelihood", posterior.LogMarginalLikelihood);
        json.WriteNumber("observations", posterior.Observations);
        json.WriteNumber("dropped_rows", posterior.DroppedRows);
        WriteArray(json, "parameters", posterior.Parameters, parameter => WriteParameter(json, parameter));
        WriteArray(json, "priors", posterior.Priors, prior => WritePrior(json, prior));
        WriteArray(json, "warnings", posterior.Warnings, json.WriteStringValue);
        WriteArray(json, "diagnostics", posterior.Record.Diagnostics, diagnostic => WriteDiagnostic(json, diagnostic));
        WriteRecord(json, posterior.Record);
        WriteBackend(json, posterior.Record.Backend, posterior.Record.Threads);
        WriteSeconds(json, ("read", timings.Read), ("fit", timings.Fit), ("total", timings.Total));
    });

    private static void WriteModel(Utf8JsonWriter json, ResponseRequest response)
    {
        json.WriteString("formula", response.Formula.ToString());
        json.WriteString("family", response.Chosen.Name);
        json.WriteString("link", Usage.Spell(response.Chosen.Link));
    }

    private static void WriteParameter(Utf8JsonWriter json, Marginal parameter)
    {
        Summary summary = parameter.Summarize();
        json.WriteStartObject();
        json.WriteString("name", parameter.Name);
        json.WriteString("kind", Usage.Spell(parameter.Kind));
        json.WriteNumber("mean", summary.Mean);
        json.WriteNumber("sd", summary.StandardDeviation);
        json.WriteNumber("q025", summary.Q025);
        json.WriteNumber("q50", summary.Q50);
        json.WriteNumber("q975", summary.Q975);
        json.WriteEndObject();
    }

    private static void WritePrior(Utf8JsonWriter json, ParameterPrior prior)
    {
        json.WriteStartObject();
        json.WriteString("name", prior.Name);
        json.WriteString("prior", prior.Prior.ToString());
        json.WriteBoolean("default", prior.IsDefault);
        json.WriteBoolean("centred", prior.IsCentred);
        json.WriteEndObject();
    }

    private static void WriteDiagnostic(Utf8JsonWriter json, Diagnostic diagnostic)
    {
        json.WriteStartObject();
        json.WriteString("kind", JsonNamingPolicy.SnakeCaseLower.ConvertName($"{diagnostic.Kind}"));
        json.WriteString("parameter", diagnostic.Parameter);
        json.WriteNumber("value", diagnostic.Value);
        json.WriteNumber("standard_error", diagnostic.StandardError);
        json.WriteNumber("limit", diagnostic.Limit);
        json.WriteBoolean("warns", diagnostic.Warns);
        json.WriteEndObject();
    }

    private static void WriteRecord(Utf8JsonWriter json, FitRecord record)
    {
        json.WriteStartObject("record");
        json.WriteString("strategy", Usage.Spell(record.Strategy));
        json.WriteString("rule", Usage.Spell(record.Rule));
        json.WriteNumber("points", record.Points);
        json.WriteNumber("nodes", record.Nodes);
        json.WriteNumber("latent_values", record.LatentValues);
        json.WriteNumber("distinct_rows", record.DistinctRows);
        json.WriteNumber("outer_iterations", record.OuterIterations);
        json.WriteNumber("laplace_evaluations", record.LaplaceEvaluations);
        json.WriteNumber("likelihood_passes", record.LikelihoodPasses);
        json.WriteNumber("factorisations", record.Factorisations);
        json.WriteNumber("factorisation_share", Math.Round(record.FactorisationShare, 3));
        json.WriteString("factorisation", record.Factorisation);
        PhaseSeconds phases = record.Seconds;
        WriteSeconds(json, ("prepare", phases.Prepare), ("search", phases.Search), ("trace", phases.Trace), ("quadrature", phases.Quadrature), ("sampling", phases.Sampling));
        json.WriteEndObject();
    }

    private static void WriteSeconds(Utf8JsonWriter json, params (string Name, double Seconds)[] parts)
    {
        json.WriteStartObject("seconds");
        Array.ForEach(parts, part => json.WriteNumber(part.Name, Math.Round(part.Seconds, 4)));
        json.WriteEndObject();
    }

    private static void WriteBackend(Utf8JsonWriter json, BackendInfo backend, int threads)
    {
        json.WriteStartObject("backend");
        json.WriteString("blas", backend.Blas);
        json.WriteString("sparse", backend.Sparse);
        json.WriteString("simd", backend.Simd);
        json.WriteNumber("threads", threads);
        json.WriteEndObject();
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    /// <summary>Nothing is printed unless all of it could be made.</summary>
    private static void WriteObject(TextWriter output, Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        output.WriteLine(Encoding.UTF8.GetString(buffer.WrittenSpan));
    }
}
