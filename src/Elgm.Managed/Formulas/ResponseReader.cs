using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Turns the left-hand side of a formula into a family's likelihood.</summary>
internal sealed class ResponseReader(Family family, Evaluator evaluator)
{
    /// <summary>The columns whose gaps are the open ends of intervals, and so drop no row.</summary>
    public static IEnumerable<string> OpenEnded(Syntax response) =>
        response is CallSyntax { Function: "Surv" } call && call.Text("type") == "interval2"
            ? call.Arguments.OfType<NameSyntax>().Select(end => end.Name)
            : [];

    public Likelihood Read(Syntax response) =>
        (response, family.Form) switch
        {
            (CallSyntax { Function: "Surv" } call, ResponseForm.Censorable) => Censored(call),
            (CallSyntax { Function: "Surv" } call, ResponseForm.Survival or ResponseForm.Columns) => family.Of([
                .. call.Columns(2, int.MaxValue).Select(Numbers),
            ]),
            (CallSyntax { Function: "Surv" }, _) => throw new InputException(
                $"'{response}' needs the cox family, or else weibull, lognormal or gaussian"
            ),
            (_, ResponseForm.Survival) => throw new InputException(
                $"the {family.Name} family needs a response such as Surv(time, event)"
            ),
            (CallSyntax { Function: "cbind" } call, ResponseForm.Trials or ResponseForm.Columns) => family.Of([
                .. call.Columns(2, int.MaxValue).Select(Numbers),
            ]),
            (CallSyntax { Function: "cbind" }, _) => throw new InputException(
                $"the response of the {family.Name} family is one column; successes and failures need the binomial family"
            ),
            (_, ResponseForm.Levels or ResponseForm.Ordered) => family.Of(
                evaluator.Levels(response),
                evaluator.Frame.Place
            ),
            (_, ResponseForm.Binary or ResponseForm.Trials) when evaluator.IsFactor(response) => family.Of([
                Named(response, Successes(evaluator.Levels(response))),
            ]),
            _ => family.Of([Numbers(response)]),
        };

    private RowLikelihood Censored(CallSyntax call)
    {
        (Syntax[] columns, double floor) = (call.Columns(2, 3, "type", "entry"), family.Distribution.Floor);
        Response[] entry =
        [
            .. columns.SkipLast(2).Concat(call.Column("entry") is { } given ? [given] : []).Select(Numbers),
        ];
        if (entry.Length > 1)
            throw new InputException($"'{call}' has two entry times");
        return RowLikelihood.Of(
            family,
            call.Text("type") switch
            {
                null or "right" or "counting" => Censoring.OfEvents(
                    [.. entry, .. columns[^2..].Select(Numbers)],
                    floor
                ),
                "left" => Censoring.OfEvents([.. entry, .. columns[^2..].Select(Numbers)], floor, onLeft: true),
                "interval2" when columns.Length == 2 => Censoring.OfIntervals(
                    End(columns[0]),
                    End(columns[1]),
                    entry.FirstOrDefault(),
                    floor
                ),
                _ => throw new InputException(
                    $"the type in '{call}' must be \"right\", \"left\", or \"interval2\" with a lower and an upper column"
                ),
            }
        );
    }

    private Response End(Syntax end) =>
        end is NameSyntax name ? Named(end, evaluator.Frame[name.Name].AsNumbers()) : Numbers(end);

    private Response Numbers(Syntax syntax) => Named(syntax, evaluator.Values(syntax));

    private Response Named(Syntax syntax, ReadOnlyMemory<double> values) =>
        new(syntax.ToString(), new NumberColumn(values, evaluator.Frame.FittedRows.Shards), evaluator.Frame.Place);

    private double[] Successes(LevelCodes factor) =>
        Evaluator.AsTruths(factor)
        ?? (
            factor.Levels.Count == 2
                ? Array.ConvertAll(factor.Codes.ToArray(), code => (double)code)
                : throw new InputException(
                    $"a binary response needs two levels, but '{factor.Name}' has {factor.Levels.Count}: {Wording.List(
                factor.Levels.Take(5).Select((level, code) => $"'{level}' in {evaluator.Frame.Place(factor.Codes.Span.IndexOf(code))}"))}"
                )
        );
}
