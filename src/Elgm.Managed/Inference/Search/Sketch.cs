using Elgm.Models;

namespace Elgm.Inference;

/// <summary>
/// A far cheaper problem with the same hyperparameters, whose surface has about the same shape. It shows the search where to
/// start, and leaves a <see cref="KrigedSurface"/> only the difference to interpolate. A poor one costs time, not accuracy.
/// </summary>
internal sealed class Sketch : IDisposable
{
    private readonly Problem _problem;
    private readonly Engine _engine;
    private readonly CancellationToken _cancellation;

    private Sketch(Problem problem, FitOptions options, CancellationToken cancellation) =>
        (_problem, _engine, _cancellation) = (
            problem,
            new(problem, options with { Frugal = true }, cancellation),
            cancellation
        );

    /// <summary>The sketch of a large problem, if it has one with a small share of its work.</summary>
    public static Sketch? Of(Problem whole, Func<Problem?> compile, FitOptions options, CancellationToken cancellation)
    {
        static double Work(Problem problem) => (double)problem.DistinctRows + problem.Likelihood.Pattern.Count;
        return Effort.For(whole, options) == Effort.Frugal && compile() is { } small && 10 * Work(small) < Work(whole)
            ? new(small, options, cancellation)
            : null;
    }

    /// <summary>Its mode and curvature; null if they are not found.</summary>
    public WarmStart? Start() =>
        OuterSearch.TryFind(
            new SharedSurface(_problem.Space, _engine, _engine.Effort.Search),
            _problem.Space.Start(),
            _engine.Effort
        )
            is { IsRough: false } peak
            ? new(peak.Mode.Theta, peak.Frame, null, null, [])
            : null;

    /// <summary>Runs a job on one thread, with the sketch's log π(θ, y) as a function of θ.</summary>
    public T With<T>(HyperSpace space, Func<Func<double[], Sample?>, T> job)
    {
        using var laplace = new Laplace(_problem, _engine.Plan, _cancellation);
        var surface = new LaplaceSurface(space, laplace, _engine.Effort.Search);
        SurfacePoint? last = null;
        return job(theta => (last = surface.At(theta, last)) is null ? null : new(theta, last.Value, last.Gradient));
    }

    public void Dispose() => _engine.Dispose();
}
