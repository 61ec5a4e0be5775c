using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Algebra;
using Elgm.Data;
using Elgm.Inference;
using Elgm.Models;

namespace Elgm.Output;

/// <summary>Saves a posterior as one file, and opens it again. docs/saved-fits.md describes the format.</summary>
internal static class SavedFit
{
    /// <summary>Its name within a folder of results.</summary>
    public const string FileName = "fit.elgm";

    public static void Write(Posterior posterior, Stream file)
    {
        (FittedModel fitted, var arrays) = (posterior.Fitted, new Archive());
        arrays.Write(
            new JsonObject
            {
                ["model"] = new SavedModel(arrays).Write(fitted.Model),
                ["seed"] = fitted.Options.Seed,
                ["terms"] = Json.Array(Terms(fitted.Problem)),
                ["posterior"] = new SavedApproximation(arrays, fitted.Problem).Write(fitted.Approximation),
                ["summary"] = FitSummary.Of(posterior),
            },
            file
        );
    }

    public static Posterior Read(string path, int? threads) =>
        DataFile.Read(Directory.Exists(path) ? Path.Combine(path, FileName) : path, file =>
        {
            bool isWhole = false;
            try
            {
                _ = Backend.Default;
                (JsonElement saved, Archive arrays) = Archive.Read(file.Bytes, file.Name);
                isWhole = true;
                return Rebuild(saved, arrays, threads);
            }
            catch (Exception failure)
                when (failure is not OutOfMemoryException && (isWhole || failure is not InputException))
            {
                // The checksum held, so someone has rewritten the file, and anything may be wrong with it.
                throw new InputException(
                    $"{file.Name} has been altered, and no longer describes a fit{(failure is ElgmException ? $": {failure.Message}" : "")}",
                    failure
                );
            }
        });

    private static Posterior Rebuild(JsonElement saved, Archive arrays, int? threads)
    {
        (JsonElement summary, Specification model) = (
            saved.GetProperty("summary"),
            new SavedModel(arrays).Read(saved.GetProperty("model"))
        );
        FitRecord record = FitSummary.ReadRecord(summary);
        var options = new FitOptions
        {
            Strategy = record.Strategy,
            Seed = saved.GetProperty("seed").GetInt64(),
            Threads = threads,
        };
        Problem problem = model.Compile(options);
        if (
            !problem
                .Priors.Select(prior => prior.Name)
                .SequenceEqual(summary.Each("priors", prior => prior.Text("name")))
            || !Terms(problem).SequenceEqual(saved.Texts("terms"))
        )
            throw new InputException("its parameters are not those of its model");
        return new(
            new(
                model,
                problem,
                new SavedApproximation(arrays, problem).Read(saved.GetProperty("posterior"), record, options.Seed),
                options
            ),
            summary.Texts("warnings")
        );
    }

    private static IEnumerable<string> Terms(Problem problem) =>
        problem.Effects.Select(set => $"{set.Label}[{set.Levels.Count}]");
}
