using System.Diagnostics;
using System.Text.Json.Nodes;
using Elgm.Execution;
using Elgm.Output;

namespace Elgm.Cli;

/// <summary>Carries out <c>elgm fit</c>: reads, fits, saves and prints.</summary>
internal sealed class FitRun(FitRequest request, Terminal terminal)
{
    private readonly Stopwatch _clock = new();
    private double _readSeconds;
    private double _fitSeconds;

    private Ranks Ranks => terminal.Ranks ?? Ranks.One;

    public void Run()
    {
        _clock.Start();
        using ProgressBar? bar = terminal.ShowsProgress ? new(terminal.Errors) : null;

        // Only the first rank writes. It checks its files before any time is spent.
        using Destination? destination = Ranks.Rank == 0 ? Destination.Prepare(request) : null;
        Posterior posterior = Fit(bar);

        // Draws from shards need every rank.
        Draws? shared = request.IsSharded && request.DrawsFile is not null ? Sample(posterior) : null;
        if (destination is null)
            return;

        bar?.Show("writing");
        try
        {
            Draws Drawn() => shared ?? Sample(posterior);
            destination.Write(posterior, () => Summary(posterior), Drawn, request.Map, terminal.Interruption);
        }
        finally
        {
            // A fit that could not be saved is still printed.
            bar?.Dispose();
            terminal.Interruption.ThrowIfCancellationRequested();
            string[] mismatches = Reports.MapMatch.Warnings(posterior, request.Map);
            terminal.Warn([.. posterior.Warnings, .. destination.Warnings, .. mismatches]);
            Print(posterior);
        }
    }

    private Posterior Fit(ProgressBar? bar)
    {
        FitOptions options = request.Options with { NodeRanks = request.IsSharded ? Ranks.One : Ranks, Progress = bar };
        Posterior? earlier = request.Start is null ? null : Posterior.Load(request.Start, options.Threads);
        Ranks? shards = request.IsSharded ? Ranks : null;
        Func<Model>[] responses = Array.ConvertAll(request.Responses, own => own.Read(options.Threads, shards));
        _readSeconds = _clock.Elapsed.TotalSeconds;

        Model model = Assemble(responses);
        Posterior posterior = earlier is null
            ? model.Fit(options, terminal.Interruption)
            : model.Refit(earlier, options, terminal.Interruption);
        _fitSeconds = _clock.Elapsed.TotalSeconds - _readSeconds;
        return posterior;
    }

    /// <summary>The model of one response or of several, with the priors that were asked for.</summary>
    private Model Assemble(Func<Model>[] responses)
    {
        IEnumerable<string> names = request.Responses.Select(response => response.Name);
        Model[] parts = Array.ConvertAll(responses, make => make());
        Model model = parts is [var only] ? only : Model.Joint(names.Zip(parts));
        foreach (string prior in request.Priors)
            model = model.WithPrior(prior);
        return model;
    }

    private Draws Sample(Posterior posterior) =>
        posterior.Sample(request.Samples ?? SampleCommand.DefaultDraws, request.Options.Seed, terminal.Interruption);

    private JsonObject Summary(Posterior posterior)
    {
        JsonObject summary = FitSummary.Of(posterior);
        summary["seconds"] = new JsonObject
        {
            ["read"] = Math.Round(_readSeconds, 4),
            ["fit"] = Math.Round(_fitSeconds, 4),
            ["total"] = Math.Round(_clock.Elapsed.TotalSeconds, 4),
        };
        return summary;
    }

    private void Print(Posterior posterior)
    {
        if (request.PrintsJson)
            terminal.Output.WriteLine(Summary(posterior).ToText());
        else
            TextReport.Write(terminal.Output, posterior, _clock.Elapsed.TotalSeconds);
    }
}
