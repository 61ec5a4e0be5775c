using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Algebra;
using Elgm.Data;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Posteriors;

namespace Elgm.Output;

/// <summary>Saves a fit as one file, and opens it again. docs/saved-fits.md describes the format.</summary>
internal static class SavedFit
{
    /// <summary>Its name within a folder of results.</summary>
    public const string FileName = "fit.elgm";

    public static void Write(IFitResult result, Stream file)
    {
        FittedModel fitted = result.Fitted;
        var arrays = new Archive();
        var document = new JsonObject
        {
            ["model"] = new SavedModel(arrays).Write(fitted.Model),
            ["resolved"] = new SavedResolution(arrays).Write(fitted.Problem),
            ["seed"] = fitted.Options.Seed,
            ["posterior"] = new SavedApproximation(arrays, fitted.Problem).Write(fitted.Approximation),
            ["summary"] = FitSummary.Of(result),
        };
        arrays.Write(document, file);
    }

    /// <summary>Opens a file, or the one in a folder.</summary>
    /// <param name="path">The file or folder.</param>
    /// <param name="threads">The most threads that the fit will use.</param>
    /// <param name="finish">Makes the result from the fit and its warnings. A failure there is the file's fault too.</param>
    public static T Read<T>(string path, int? threads, Func<FittedModel, string[], T> finish)
    {
        string filePath = Directory.Exists(path) ? Path.Combine(path, FileName) : path;
        return DataFile.Read(filePath, file => Read(file, threads, finish));
    }

    private static T Read<T>(DataFile file, int? threads, Func<FittedModel, string[], T> finish)
    {
        bool checksumHolds = false;
        try
        {
            // A bad choice of back end is refused here, before it could be blamed on the file.
            _ = Backend.Default;
            (JsonElement saved, Archive arrays) = Archive.Read(file.Bytes, file.Name);
            checksumHolds = true;
            string[] warnings = saved.GetProperty("summary").Texts("warnings");
            return finish(Rebuild(saved, arrays, threads), warnings);
        }
        catch (Exception failure)
            when (failure is not OutOfMemoryException && (checksumHolds || failure is not InputException))
        {
            // Someone has rewritten the file and its checksum, so anything may be wrong with it.
            string cause = failure is ElgmException ? $": {failure.Message}" : "";
            throw new InputException($"{file.Name} has been altered, and no longer describes a fit{cause}", failure);
        }
    }

    private static FittedModel Rebuild(JsonElement saved, Archive arrays, int? threads)
    {
        FitRecord record = FitSummary.ReadRecord(saved.GetProperty("summary"));
        var options = new FitOptions
        {
            Strategy = record.Strategy,
            Seed = saved.GetProperty("seed").GetInt64(),
            Threads = threads,
        };

        Specification model = new SavedModel(arrays).Read(saved.GetProperty("model")) with
        {
            Settled = new SavedResolution(arrays).Read(saved),
        };
        Problem problem = model.Compile(options);
        if (problem.Priors.Count != model.Settled.Priors.Count || !SavedResolution.HasLayout(saved, problem))
            throw new InputException("its parameters are not those of its model");

        var computed = new SavedApproximation(arrays, problem);
        return new(model, problem, computed.Read(saved.GetProperty("posterior"), record, options.Seed), options);
    }
}
