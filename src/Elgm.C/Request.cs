using System.Globalization;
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
    ];

    private readonly List<(string Option, string Value)> _options = [];

    public Cells? Cells { get; set; }

    public static T Choice<T>(string option, string value)
        where T : struct, Enum =>
        Enum.GetNames<T>().Contains(value, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(value, ignoreCase: true)
            : throw new InputException(
                $"{option} cannot be '{value}'; {Wording.Suggest(value, Enum.GetValues<T>().Select(Json.Spell))}"
            );

    public void Set(string option, string value) =>
        _options.Add(
            Known.Contains(option)
                ? (option, value)
                : throw new InputException($"unknown option '{option}'; {Wording.Suggest(option, Known)}")
        );

    public Posterior Fit(Posterior? earlier, IProgress<FitProgress> progress, CancellationToken cancellation)
    {
        Family? family = (Last("family") ?? Last("link")) is null
            ? null
            : Family.Parse(Last("family") ?? "gaussian", Last("link"));
        if (Last("ties") is { } ties)
            family =
                family?.Name == "cox"
                    ? Family.Cox(Choice<Ties>("ties", ties))
                    : throw new InputException("ties are for the cox family");
        Model model = All("prior")
            .Aggregate(Model.FromFormula(Formula.Parse(formula, All("formula")), data, family, Cells), (so, prior) =>
                so.WithPrior(prior)
            );
        var options = new FitOptions
        {
            Points = Integer<int>("k"),
            Rule = Last("rule") is { } rule ? Choice<QuadratureRule>("rule", rule) : null,
            Strategy = Choice<Strategy>("strategy", Last("strategy") ?? "corrected"),
            Seed = Integer<long>("seed") ?? 0,
            Threads = Integer<int>("threads"),
            Progress = progress,
        };
        return earlier is null ? model.Fit(options, cancellation) : model.Refit(earlier, options, cancellation);
    }

    private IEnumerable<string> All(string option) =>
        _options.Where(own => own.Option == option).Select(own => own.Value);

    private string? Last(string option) => All(option).LastOrDefault();

    private T? Integer<T>(string option)
        where T : struct, System.Numerics.IBinaryInteger<T> =>
        Last(option) is not { } given ? null
        : T.TryParse(given, CultureInfo.InvariantCulture, out T value) ? value
        : throw new InputException($"{option} takes a whole number, and '{given}' is not one");
}
