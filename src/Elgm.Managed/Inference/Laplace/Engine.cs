using System.Diagnostics;
using Elgm.Algebra;
using Elgm.Execution;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>The analysis of H and a <see cref="Laplace"/> workspace per thread. It owns all native memory of a fit.</summary>
internal sealed class Engine : IDisposable
{
    private readonly CancellationToken _cancellation;
    private readonly List<Laplace> _workspaces = [];
    private readonly int _mostWorkspaces;
    private long _busyTicks;
    private long _evaluationsElsewhere;

    public Engine(
        Problem problem,
        FitOptions options,
        CancellationToken cancellation,
        Tracker? tracker = null,
        int[]? ordering = null
    )
    {
        Problem = problem;
        Tracker = tracker ?? new(null);
        NodeRanks = options.NodeRanks;
        Plan = Analyse(problem.Likelihood.Pattern, options, ordering);
        _cancellation = cancellation;
        Threads = options.ResolvedThreads;
        _mostWorkspaces = WorkspacesThatFit(problem, Plan);
    }

    public Problem Problem { get; }

    public CholeskyPlan Plan { get; }

    public Tracker Tracker { get; }

    public int Threads { get; }

    /// <inheritdoc cref="FitOptions.NodeRanks"/>
    public Ranks NodeRanks { get; }

    /// <summary>The Laplace approximations so far, on every rank.</summary>
    public long Evaluations => _evaluationsElsewhere + _workspaces.Sum(laplace => laplace.Evaluations);

    /// <summary>This rank's passes over the rows.</summary>
    public long Passes => _workspaces.Sum(laplace => laplace.Evaluations + laplace.Newton.Passes);

    public long Factorisations => _workspaces.Sum(laplace => laplace.Newton.Factorisations);

    /// <summary>The time of all factorisations and selected inversions together.</summary>
    public double FactorisingSeconds => _workspaces.Sum(laplace => laplace.Newton.Factorising.Elapsed.TotalSeconds);

    /// <summary>The time of all jobs together.</summary>
    public TimeSpan Busy => new(_busyTicks);

    /// <summary>Counts evaluations that other ranks made.</summary>
    public void CountElsewhere(int evaluations) => _evaluationsElsewhere += evaluations;

    /// <summary>Runs one job, with the threads sharing its work.</summary>
    public T Run<T>(Func<Laplace, T> job) => Map(1, (_, laplace) => job(laplace))[0];

    /// <summary>Runs independent jobs. Threads share the jobs first, and any that are left share the work of each.</summary>
    public T[] Map<T>(int count, Func<int, Laplace, T> job)
    {
        int byJob = Math.Clamp(count, 1, Math.Min(Threads, _mostWorkspaces));
        int withinJob = Threads / byJob;
        while (_workspaces.Count < byJob)
            _workspaces.Add(new Laplace(Problem, Plan, _cancellation) { Tracker = Tracker });

        var results = new T[count];
        void RunJob(int index, int worker)
        {
            using IDisposable? confined = Plan.Backend.Confine();
            Laplace laplace = _workspaces[worker];
            laplace.UseThreads(withinJob);
            long started = Stopwatch.GetTimestamp();
            results[index] = job(index, laplace);
            Interlocked.Add(ref _busyTicks, Stopwatch.GetElapsedTime(started).Ticks);
        }

        Workers.For(count, byJob, RunJob);
        return results;
    }

    /// <summary>Runs independent jobs that need no workspace.</summary>
    public void Share(int count, Action<int> job) => Workers.For(count, Threads, (index, _) =>
        {
            _cancellation.ThrowIfCancellationRequested();
            job(index);
        });

    public void Dispose()
    {
        _workspaces.ForEach(workspace => workspace.Dispose());
        Plan.Dispose();
    }

    private static CholeskyPlan Analyse(SymmetricPattern pattern, FitOptions options, int[]? ordering) =>
        options.Dense switch
        {
            true => options.ResolvedBackend.AnalyseDense(pattern),
            false => options.ResolvedBackend.AnalyseSparse(pattern, ordering),
            null => options.ResolvedBackend.Analyse(pattern, ordering),
        };

    /// <summary>As many as there is memory for. If there is none for one, the plan is disposed of and the fit refused.</summary>
    private static int WorkspacesThatFit(Problem problem, CholeskyPlan plan)
    {
        // A workspace holds the factor, its inverse, and some eight matrices on the pattern.
        double bytes = sizeof(double) * (2.0 * plan.ValueCount + 8.0 * problem.Likelihood.Pattern.Count);
        if (!MemoryBudget.Has(bytes))
            plan.Dispose();
        MemoryBudget.Require(
            bytes,
            $"the factor of {Wording.Count(problem.Size, "latent value")}",
            "use a coarser mesh, fewer times, or fewer crossed groups"
        );

        // A pass over shards is made by all ranks together, so they take one job at a time. Otherwise more workspaces
        // than cores would cost memory and gain nothing, though two are always allowed.
        int most = problem.Shards.Count > 1 ? 1 : Math.Max(2, Environment.ProcessorCount);
        while (most > 1 && !MemoryBudget.Has(most * bytes))
            most--;
        return most;
    }
}
