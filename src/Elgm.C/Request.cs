using System.Globalization;
using Elgm.Data;
using Elgm.Output;

namespace Elgm.C;

/// <summary>A model as C builds it up, option by option.</summary>
internal sealed class Request(string formula, Table data)
{
    private static readonly string[] Known =
    [
        "family",
        "link",
        "ties",
        "k",
        "rule",
        "strategy",
        "seed",
        "threads",
        "formula",
        "prior",
        "na",
        "date_format",
    ];

    private readonly List<(string Option, string Value)> _options = [];

    public Cells? Cells { get; set; }

    public static T Choice<T>(string option, string value)
        where T : struct, Enum
    {
        if (Enum.GetNames<T>().Contains(value, StringComparer.OrdinalIgnoreCase))
            return Enum.Parse<T>(value, ignoreCase: true);
        string suggestion = Wording.Suggest(value, Enum.GetValues<T>().Select(Json.Spell));
        throw new InputException($"{option} cannot be '{value}'; {suggestion}");
    }

    public void Set(string option, string value)
    {
        if (!Known.Contains(option))
            throw new InputException($"unknown option '{option}'; {Wording.Suggest(option, Known)}");
        _options.Add((option, value));
    }

    public Posterior Fit(Posterior? earlier, IProgress<FitProgress> progress, CancellationToken cancellation)
    {
        var notation = new Notation([.. All("na")], Last("date_format"));
        Cells? cells = Cells is null ? null : Cells with { Table = notation.ApplyTo(Cells.Table) };
        var formulas = Formula.Parse(formula, All("formula"));
        var model = Model.FromFormula(formulas, notation.ApplyTo(data), ChosenFamily(), cells);
        foreach (string prior in All("prior"))
            model = model.WithPrior(prior);
        var options = new FitOptions
        {
            Points = Integer<int>("k"),
            Rule = Last("rule") is { } rule ? Choice<QuadratureRule>("rule", rule) : null,
            Seed = Integer<long>("seed") ?? 0,
            Threads = Integer<int>("threads"),
            Progress = progress,
        };
        if (Last("strategy") is { } strategy)
            options = options with { Strategy = Choice<Strategy>("strategy", strategy) };
        return earlier is null ? model.Fit(options, cancellation) : model.Refit(earlier, options, cancellation);
    }

    /// <summary>Null if no option names one.</summary>
    private Family? ChosenFamily()
    {
        string? name = Last("family");
        string? link = Last("link");
        Family? family = name is null && link is null ? null : Family.Parse(name ?? "gaussian", link);
        if (Last("ties") is not { } ties)
            return family;
        return family is { TakesTies: true }
            ? Family.FromParts(family.Name, link, Choice<Ties>("ties", ties))
            : throw new InputException("ties are for the cox family");
    }

    private IEnumerable<string> All(string option) =>
        _options.Where(own => own.Option == option).Select(own => own.Value);

    private string? Last(string option) => All(option).LastOrDefault();

    private T? Integer<T>(string option)
        where T : struct, System.Numerics.IBinaryInteger<T>
    {
        if (Last(option) is not { } given)
            return null;
        return T.TryParse(given, CultureInfo.InvariantCulture, out T value)
            ? value
            : throw new InputException($"{option} takes a whole number, and '{given}' is not one");
    }
}
