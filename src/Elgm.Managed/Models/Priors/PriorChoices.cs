using System.Collections.Immutable;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>The priors that a user has set, by target: a parameter's name beats its class, and a later one an earlier.</summary>
internal sealed class PriorChoices(ImmutableDictionary<string, Prior> byTarget)
{
    /// <summary>The class of every fixed effect.</summary>
    public const string Coefficients = "coef";

    /// <summary>A class is a valid target even in a model with no member of it, so that one set of priors serves many models.</summary>
    private static readonly string[] Classes = [Coefficients, "sd", "cor", "rho", "phi", "range"];

    public static PriorChoices None { get; } = new(ImmutableDictionary<string, Prior>.Empty);

    public IEnumerable<(string Target, bool IsForCoefficients, Prior Prior)> All =>
        byTarget
            .OrderBy(choice => choice.Key, StringComparer.Ordinal)
            .Select(choice => (choice.Key[2..], choice.Key == Key(choice.Key[2..], true), choice.Value));

    public static PriorChoices Of(IEnumerable<(string Target, bool IsForCoefficients, Prior Prior)> all) =>
        new(all.ToImmutableDictionary(choice => Key(choice.Target, choice.IsForCoefficients), choice => choice.Prior));

    /// <summary>Adds a choice, refusing an unknown target and a prior that does not suit a parameter it reaches.</summary>
    public PriorChoices With(
        string target,
        Prior prior,
        IReadOnlyList<string> coefficients,
        IReadOnlyList<Hyperparameter> hyperparameters
    )
    {
        string[] known =
        [
            .. Classes,
            .. coefficients,
            .. hyperparameters.Select(hyperparameter => hyperparameter.Name),
        ];
        string name = Array.Find(known, name => name == target.Trim())
            ?? Array.Find(known, name => WithoutSpaces(name) == WithoutSpaces(target))
            ?? throw new InputException(
                $"the prior's target '{target}' is not in the model; {Wording.Suggest(target, known)}"
            );

        // A column may be called 'range' or 'sigma'. Only a fixed effect takes a normal prior, which tells the two apart.
        Hyperparameter[] reached =
        [
            .. hyperparameters.Where(hyperparameter => hyperparameter.Name == name || hyperparameter.Class == name),
        ];
        bool namesCoefficient = name == Coefficients || coefficients.Contains(name);
        bool namesHyperparameter = reached.Length > 0 || (name != Coefficients && Classes.Contains(name));
        bool forCoefficient = prior.IsNormal && namesCoefficient;
        if (
            prior.IsNormal
            && !namesCoefficient
            && !Array.Exists(reached, hyperparameter => hyperparameter.Domain == Interval.Line)
        )
            throw new InputException(
                $"'{name}' is a hyperparameter, so it cannot take {prior}; try halfnormal(sd), lognormal(meanlog, sdlog) or lkj(eta)"
            );
        if (!prior.IsNormal && !namesHyperparameter)
            throw new InputException($"a fixed effect takes normal(mean, sd), so '{name}' cannot take {prior}");

        foreach (Hyperparameter hyperparameter in forCoefficient ? [] : reached)
        {
            if (
                !(
                    prior.IsFixed
                        ? hyperparameter.Domain.Contains(prior.Arguments[0])
                        : hyperparameter.Domain.Contains(prior.Support)
                )
            )
                throw new InputException(
                    $"'{hyperparameter.Name}' lies in {hyperparameter.Domain}, and the prior {prior} does not"
                );
        }

        return new(byTarget.SetItem(Key(name, forCoefficient), prior));
    }

    /// <summary>Adds what another set chose for some parameters, under their names with a prefix.</summary>
    public PriorChoices Adopt(
        PriorChoices other,
        string prefix,
        IEnumerable<string> coefficients,
        IEnumerable<Hyperparameter> hyperparameters
    )
    {
        IEnumerable<(string Key, Prior? Prior)> chosen =
        [
            .. coefficients.Select(name => (Key(prefix + name, true), other.ForCoefficient(name))),
            .. hyperparameters.Select(h => (Key(prefix + h.Name, false), other.Find(h.Name, h.Class, false))),
        ];
        return new(
            byTarget.SetItems(
                chosen
                    .Where(entry => entry.Prior is not null)
                    .Select(entry => KeyValuePair.Create(entry.Key, entry.Prior!))
            )
        );
    }

    /// <summary>The user's prior for a fixed effect, if any.</summary>
    public Prior? ForCoefficient(string name) => Find(name, Coefficients, normal: true);

    /// <summary>The hyperparameters with the user's priors in place of their defaults.</summary>
    public Hyperparameter[] Apply(IReadOnlyList<Hyperparameter> declared)
    {
        Hyperparameter[] all =
        [
            .. declared.Select(h => h with { Prior = Find(h.Name, h.Class, normal: false) ?? h.Prior }),
        ];
        for (int first = 0; first < all.Length; first++)
        {
            int order = all[first].MatrixOrder,
                count = order * (order - 1) / 2;
            if (count == 0)
                continue;
            RequireWholeMatrix(order, all[first..(first + count)]);
            first += count - 1;
        }

        return all;
    }

    /// <summary>The entries of a larger correlation matrix constrain each other, so they cannot have separate priors.</summary>
    private static void RequireWholeMatrix(int order, Hyperparameter[] entries)
    {
        string names = Wording.List(entries.Select(entry => entry.Name));
        if (Array.TrueForAll(entries, entry => entry.Prior.IsFixed))
        {
            if (
                SmallMatrix.Root(CorrelationChart.Matrix(order, [.. entries.Select(entry => entry.Prior.Arguments[0])]))
                is null
            )
                throw new InputException(
                    $"the fixed values of {names} do not make a positive definite correlation matrix"
                );
        }
        else if (
            !Array.TrueForAll(entries, entry =>
                entry.Prior.IsLkj && entry.Prior.Arguments[0] == entries[0].Prior.Arguments[0]
            )
        )
        {
            throw new InputException(
                $"{names} form one correlation matrix, so they must all take the same lkj(eta) or all be fixed"
            );
        }
    }

    private static string Key(string target, bool normal) => (normal ? "β " : "θ ") + target;

    private static string WithoutSpaces(string text) =>
        string.Concat(text.Where(letter => !char.IsWhiteSpace(letter) && letter != '`'));

    private Prior? Find(string name, string? @class, bool normal) =>
        byTarget.GetValueOrDefault(Key(name, normal))
        ?? (@class is null ? null : byTarget.GetValueOrDefault(Key(@class, normal)));
}
