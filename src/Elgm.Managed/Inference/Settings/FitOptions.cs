using Elgm.Algebra;
using Elgm.Execution;

namespace Elgm;

/// <summary>The settings of a fit. The defaults suit most models.</summary>
public sealed record FitOptions
{
    private const int MostPoints = 1000;

    /// <summary>Quadrature points per hyperparameter, k, from 1 to 1000; if null, and the rule takes a k, it is chosen from their number.</summary>
    public int? Points { get; init; }

    /// <summary>The quadrature rule. If null it is the adaptive one or, with a k or the Gaussian strategy, the product.</summary>
    public QuadratureRule? Rule { get; init; }

    /// <summary>
    /// The approximation of the latent field. If it is not set it reads as <see cref="Strategy.Corrected"/>, and a fit
    /// whose check on itself shows a bias goes on to be refined.
    /// </summary>
    public Strategy Strategy
    {
        get => NamedStrategy ?? Strategy.Corrected;
        init => NamedStrategy = value;
    }

    /// <summary>The seed of the refined strategy, and of a fit's check on itself.</summary>
    public long Seed { get; init; }

    /// <summary>The most threads to use; every core if null. The result does not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Hears how far the fit has come, after each Laplace approximation. It is called on the fit's threads, one at a time.</summary>
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>Gets each phase's time at the debug level, a line at the end, and the fit's warnings.</summary>
    public Microsoft.Extensions.Logging.ILogger? Logger { get; init; }

    /// <summary>The strategy that the caller set, if any.</summary>
    internal Strategy? NamedStrategy { get; private init; }

    /// <summary>The processes that share the quadrature's nodes, each with all the rows.</summary>
    internal Ranks NodeRanks { get; init; } = Ranks.One;

    /// <summary>Forces a back end, so that each can be tested against the others.</summary>
    internal Backend? Backend { get; init; }

    /// <summary>Forces the dense or the sparse factorisation.</summary>
    internal bool? Dense { get; init; }

    /// <summary>Whether rows with the same design are merged.</summary>
    internal bool MergeRows { get; init; } = true;

    internal Backend ResolvedBackend => Backend ?? Backend.Default;

    internal int ResolvedThreads => Workers.Resolve(Threads);

    internal void Validate()
    {
        if (Points is < 1 or > MostPoints)
            throw new InputException(
                $"the number of quadrature points, k, is {Points} but must be from 1 to {MostPoints}"
            );
        _ = ResolvedThreads;
        if (!Enum.IsDefined(Strategy) || !Enum.IsDefined(Rule ?? default))
            throw new InputException("the strategy or the rule is not one of the named values");
    }
}
