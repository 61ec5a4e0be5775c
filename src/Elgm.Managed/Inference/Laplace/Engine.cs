using System.Diagnostics;
using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>The analysis of H and a <see cref="Laplace"/> workspace per thread. It owns all native memory of a fit.</summary>
internal sealed class Engine : IDisposable
{
    private readonly Problem _problem;
    private readonly CancellationToken _cancellation;
    private readonly List<Laplace> _workspaces = [];
    private readonly int _threads,
        _mostWorkspaces;
    private long _busyTicks;

    public Engine(
        Problem problem,
        FitOptions options,
        CancellationToken cancellation,
        Tracker? tracker = null,
        int[]? ordering = null
    )
    {
        (_problem, _cancellation, _threads) = (problem, cancellation, options.ResolvedThreads);
        (Effort, Tracker, NodeRanks) = (Effort.For(problem, options), tracker ?? new(null), options.NodeRanks);
        (Backend backend, SymmetricPattern pattern) = (options.ResolvedBackend, problem.Likelihood.Pattern);
        Plan = options.Dense switch
        {
            true => backend.AnalyseDense(pattern),
            false => backend.AnalyseSparse(pattern, ordering),
            null => backend.Analyse(pattern, ordering),
        };

        // A workspace holds the factor, its inverse, and some eight matrices on the pattern. As many are made as there is room for.
        double bytes = 8 * (2.0 * Plan.Shape.ValueCount + 8.0 * pattern.Count);

        // A pass over shards is made by all ranks together, so they take one job at a time.
        _mostWorkspaces = problem.Shards.Count > 1 ? 1 : Math.Max(2, Environment.ProcessorCount);
        while (_mostWorkspaces > 1 && !MemoryBudget.Has(_mostWorkspaces * bytes))
            _mostWorkspaces--;
        if (!MemoryBudget.Has(bytes))
            Plan.Dispose();
        MemoryBudget.Require(
            bytes,
            $"the factor of {Wording.Count(pattern.Size, "latent value")}",
            "use a coarser mesh, fewer times, or fewer crossed groups"
        );
    }

    public CholeskyPlan Plan { get; }

    public Effort Effort { get; }

    public Tracker Tracker { get; }

    /// <inheritdoc cref="FitOptions.NodeRanks"/>
    public Ranks NodeRanks { get; }

    public IReadOnlyList<Laplace> Workspaces => _workspaces;

    /// <summary>The time of all jobs together.</summary>
    public TimeSpan Busy => new(_busyTicks);

    /// <summary>Runs one job, with the threads sharing the rows.</summary>
    public T Run<T>(Func<Laplace, T> job) => Map(1, (_, laplace) => job(laplace))[0];

    /// <summary>Runs independent jobs. Threads share the jobs or else the rows, whichever keeps more of them busy.</summary>
    public T[] Map<T>(int count, Func<int, Laplace, T> job)
    {
        // More workspaces than cores would cost memory and gain nothing, though two are always allowed.
        int byJob = Math.Min(Math.Min(_threads, count), _mostWorkspaces);
        int byRow = Math.Min(_threads, _problem.Likelihood.Parallelism);
        (byJob, byRow) = byJob >= byRow ? (byJob, 1) : (1, byRow);
        bool hasHelper = Effort == Effort.Frugal && _problem.Shards.Count == 1 && byJob * (byRow + 1) <= _threads;
        while (_workspaces.Count < byJob)
            _workspaces.Add(new Laplace(_problem, Plan, _cancellation) { Tracker = Tracker });

        var results = new T[count];
        Workers.For(count, byJob, (index, worker) =>
        {
            using IDisposable? confined = Plan.Backend.Confine();
            (_workspaces[worker].Likelihood.Threads, _workspaces[worker].HasHelper) = (byRow, hasHelper);
            long started = Stopwatch.GetTimestamp();
            results[index] = job(index, _workspaces[worker]);
            Interlocked.Add(ref _busyTicks, Stopwatch.GetElapsedTime(started).Ticks);
        });
        return results;
    }

    public void Dispose()
    {
        _workspaces.ForEach(workspace => workspace.Dispose());
        Plan.Dispose();
    }
}
