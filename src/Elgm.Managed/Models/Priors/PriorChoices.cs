using System.Collections.Immutable;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The priors that a user has set, by target: a parameter's name beats its class, and a later one an earlier.
/// </summary>
internal sealed class PriorChoices
{
    /// <summary>The class of every fixed effect.</summary>
    public const string Coefficients = "coef";

    /// <summary>
    /// A class is a valid target even in a model with no member of it, so that one set of priors serves many models.
    /// </summary>
    private static readonly string[] HyperparameterClasses = ["sd", "cor", "rho", "phi", "range"];

    // A column may be called 'range' or 'sigma', so the two kinds of target are kept apart.
    private readonly ImmutableDictionary<string, Prior> _ofCoefficients;
    private readonly ImmutableDictionary<string, Prior> _ofHyperparameters;

    private PriorChoices(
        ImmutableDictionary<string, Prior> ofCoefficients,
        ImmutableDictionary<string, Prior> ofHyperparameters
    )
    {
        _ofCoefficients = ofCoefficients;
        _ofHyperparameters = ofHyperparameters;
    }

    public static PriorChoices None { get; } = new([], []);

    public IEnumerable<(string Target, bool IsForCoefficients, Prior Prior)> All =>
        Sorted(_ofCoefficients, isForCoefficients: true).Concat(Sorted(_ofHyperparameters, isForCoefficients: false));

    public static PriorChoices Of(IEnumerable<(string Target, bool IsForCoefficients, Prior Prior)> all) =>
        all.Aggregate(None, (choices, next) => choices.Set(next.Target, next.IsForCoefficients, next.Prior));

    /// <summary>
    /// Adds a choice, refusing an unknown target and a prior that does not suit a parameter it reaches.
    /// </summary>
    public PriorChoices With(
        string target,
        Prior prior,
        IReadOnlyList<string> coefficients,
        IReadOnlyList<Hyperparameter> hyperparameters
    )
    {
        string name = Resolve(
            target,
            [Coefficients, .. HyperparameterClasses, .. coefficients, .. hyperparameters.Select(own => own.Name)]
        );
        if (prior.IsNormal && (name == Coefficients || coefficients.Contains(name)))
            return Set(name, isForCoefficients: true, prior);

        Hyperparameter[] reached = [.. hyperparameters.Where(own => own.Name == name || own.Class == name)];
        if (reached.Length == 0 && !HyperparameterClasses.Contains(name))
            throw new InputException($"a fixed effect takes normal(mean, sd), so '{name}' cannot take {prior}");
        if (prior.IsNormal && !reached.Any(own => own.Domain == Interval.Line))
        {
            throw new InputException(
                $"'{name}' is a hyperparameter, so it cannot take {prior}; "
                    + "try halfnormal(sd), lognormal(meanlog, sdlog) or lkj(eta)"
            );
        }

        foreach (Hyperparameter hyperparameter in reached)
            RequireWithinDomain(hyperparameter, prior);
        return Set(name, isForCoefficients: false, prior);
    }

    /// <summary>Adds what another set chose for some parameters, under their names with a prefix.</summary>
    public PriorChoices Adopt(
        PriorChoices other,
        string prefix,
        IEnumerable<string> coefficients,
        IEnumerable<Hyperparameter> hyperparameters
    )
    {
        PriorChoices adopted = this;
        foreach (string name in coefficients)
        {
            if (other.ForCoefficient(name) is { } prior)
                adopted = adopted.Set(prefix + name, isForCoefficients: true, prior);
        }

        foreach (Hyperparameter hyperparameter in hyperparameters)
        {
            if (other.ForHyperparameter(hyperparameter) is { } prior)
                adopted = adopted.Set(prefix + hyperparameter.Name, isForCoefficients: false, prior);
        }

        return adopted;
    }

    /// <summary>The user's prior for a fixed effect, if any.</summary>
    public Prior? ForCoefficient(string name) => Find(_ofCoefficients, name, Coefficients);

    /// <summary>The user's prior for a hyperparameter, if any.</summary>
    public Prior? ForHyperparameter(Hyperparameter hyperparameter) =>
        Find(_ofHyperparameters, hyperparameter.Name, hyperparameter.Class);

    /// <summary>The hyperparameters with the user's priors in place of their defaults.</summary>
    public Hyperparameter[] Apply(IReadOnlyList<Hyperparameter> declared)
    {
        Hyperparameter[] all = [.. declared.Select(own => own with { Prior = ForHyperparameter(own) ?? own.Prior })];
        int first = 0;
        while (first < all.Length)
        {
            int order = all[first].MatrixOrder;
            int entries = order * (order - 1) / 2;
            if (entries > 0)
                RequireWholeMatrix(order, all[first..(first + entries)]);
            first += Math.Max(1, entries);
        }

        return all;
    }

    /// <summary>The known name that a target stands for, with or without its spaces and backquotes.</summary>
    private static string Resolve(string target, string[] known) =>
        Array.Find(known, name => name == target.Trim())
        ?? Array.Find(known, name => Bare(name) == Bare(target))
        ?? throw new InputException(
            $"the prior's target '{target}' is not in the model; {Wording.Suggest(target, known)}"
        );

    private static string Bare(string name) =>
        string.Concat(name.Where(letter => !char.IsWhiteSpace(letter) && letter != '`'));

    private static void RequireWithinDomain(Hyperparameter hyperparameter, Prior prior)
    {
        Interval domain = hyperparameter.Domain;
        bool isWithin = prior.IsFixed ? domain.Contains(prior.Arguments[0]) : domain.Contains(prior.Support);
        if (!isWithin)
            throw new InputException($"'{hyperparameter.Name}' lies in {domain}, and the prior {prior} does not");
    }

    /// <summary>
    /// The entries of a larger correlation matrix constrain each other, so they cannot have separate priors.
    /// </summary>
    private static void RequireWholeMatrix(int order, Hyperparameter[] entries)
    {
        string names = Wording.List(entries.Select(entry => entry.Name));
        Prior[] priors = [.. entries.Select(entry => entry.Prior)];
        if (priors.All(prior => prior.IsLkj && prior.Arguments[0] == priors[0].Arguments[0]))
            return;
        if (!priors.All(prior => prior.IsFixed))
        {
            throw new InputException(
                $"{names} form one correlation matrix, so they must all take the same lkj(eta) or all be fixed"
            );
        }

        double[,] matrix = CorrelationChart.Matrix(order, [.. priors.Select(prior => prior.Arguments[0])]);
        if (matrix.Root() is null)
            throw new InputException($"the fixed values of {names} do not make a positive definite correlation matrix");
    }

    private static IEnumerable<(string, bool, Prior)> Sorted(
        ImmutableDictionary<string, Prior> priors,
        bool isForCoefficients
    ) => priors.Keys.Order(StringComparer.Ordinal).Select(target => (target, isForCoefficients, priors[target]));

    private static Prior? Find(ImmutableDictionary<string, Prior> priors, string name, string? @class) =>
        priors.GetValueOrDefault(name) ?? (@class is null ? null : priors.GetValueOrDefault(@class));

    private PriorChoices Set(string target, bool isForCoefficients, Prior prior) =>
        isForCoefficients
            ? new(_ofCoefficients.SetItem(target, prior), _ofHyperparameters)
            : new(_ofCoefficients, _ofHyperparameters.SetItem(target, prior));
}
