using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>Turns the left-hand side of a formula into a family's likelihood.</summary>
internal sealed class ResponseReader(Family family, Evaluator evaluator)
{
    // A proportion that was printed to three decimals gives its successes in 40 trials to within this.
    private const double RoundingOfSuccesses = 0.02;

    /// <inheritdoc cref="SurvCall.OpenEnded"/>
    public static IEnumerable<string> OpenEnded(Syntax response) =>
        response is CallSyntax { Function: "Surv" } call && call.Text("type") is not null
            ? SurvCall.Of(call).OpenEnded
            : [];

    public Likelihood Read(Syntax response)
    {
        if (response is CallSyntax { Function: "Surv" } surv)
            return ReadSurv(surv);
        if (family.Form == ResponseForm.Survival)
            throw new InputException($"the {family.Name} family needs a response such as Surv(time, event)");
        if (response is CallSyntax { Function: "cbind" } columns)
            return ReadColumns(columns);
        if (family.Form is ResponseForm.Levels or ResponseForm.Ordered)
            return family.Of(evaluator.Levels(response), evaluator.Frame.FittedRows, evaluator.Frame.Place);
        if (family.Form is ResponseForm.Binary or ResponseForm.Trials && evaluator.IsFactor(response))
            return family.Of([Named(response, Successes(evaluator.Levels(response)))]);
        return family.Of([Numbers(response)]);
    }

    /// <summary>Whether a response of trials is one column that holds more than zeros and ones.</summary>
    public bool IsProportion(Syntax response)
    {
        if (family.Form != ResponseForm.Trials || response is CallSyntax { Function: "cbind" or "Surv" })
            return false;
        if (evaluator.IsFactor(response))
            return false;
        return evaluator.Numbers(response).Select(value => value is 0 or 1 ? 0 : 1).Total() > 0;
    }

    /// <summary>The successes and failures that a proportion of so many trials comes to.</summary>
    public Likelihood ReadProportion(Syntax response, ReadOnlyMemory<double> trials)
    {
        Response proportion = Numbers(response);
        proportion.Require(
            value => value is >= 0 and <= 1,
            "a proportion lies from 0 to 1; for counts, write cbind(successes, failures)"
        );

        double[] successes = new double[trials.Length];
        double[] failures = new double[trials.Length];
        for (int row = 0; row < successes.Length; row++)
        {
            double count = proportion.Values.Span[row] * trials.Span[row];
            bool isWhole =
                double.IsInteger(trials.Span[row]) && Math.Abs(count - Math.Round(count)) <= RoundingOfSuccesses;
            successes[row] = isWhole ? Math.Round(count) : count;
            failures[row] = trials.Span[row] - successes[row];
        }

        return family.Of([
            proportion.With(successes) with
            {
                Name = $"{response} * weight",
            },
            proportion.With(failures) with
            {
                Name = $"(1 - {response}) * weight",
            },
        ]);
    }

    private Likelihood ReadColumns(CallSyntax call)
    {
        if (family.Form is ResponseForm.Trials or ResponseForm.Columns)
            return family.Of([.. call.Columns(2, int.MaxValue).Select(Numbers)]);
        throw new InputException(
            $"the response of the {family.Name} family is one column; successes and failures need the binomial family"
        );
    }

    private Likelihood ReadSurv(CallSyntax call)
    {
        if (family.Form == ResponseForm.Columns)
            return ReadColumns(call);
        if (family.Form is not (ResponseForm.Survival or ResponseForm.Censorable))
            throw new InputException($"'{call}' needs the cox family, or else weibull, lognormal or gaussian");

        var surv = SurvCall.Of(call);
        if (family.Form == ResponseForm.Censorable)
            return RowLikelihood.Of(family, Censored(surv, family.Distribution.Floor));
        if (surv.Type is SurvType.Right or SurvType.Counting)
            return evaluator.Conventions.Rules.ForTies(family).Of(TimesAndEvents(surv));
        throw new InputException(
            $"the {family.Name} family takes only censoring on the right; '{call}' needs weibull, lognormal or gaussian"
        );
    }

    private Censoring Censored(SurvCall surv, double floor)
    {
        if (surv.Upper is null)
            return Censoring.OfEvents(TimesAndEvents(surv), floor, onLeft: surv.Type == SurvType.Left);

        Response? entry = surv.Entry is null ? null : Numbers(surv.Entry);
        if (surv.Event is null)
            return Censoring.OfIntervals(End(surv.Time), End(surv.Upper), entry, floor);
        return Censoring.OfCodes(Numbers(surv.Time), End(surv.Upper), Numbers(surv.Event), entry, floor);
    }

    /// <summary>Any entry, the time and the event.</summary>
    private Response[] TimesAndEvents(SurvCall surv)
    {
        Response time = Numbers(surv.Time);
        Response events = surv.Event is null ? time.Select(_ => 1) : Numbers(surv.Event);
        return surv.Entry is null ? [time, events] : [Numbers(surv.Entry), time, events];
    }

    private Response End(Syntax end) =>
        end is NameSyntax name ? Named(end, evaluator.Frame[name.Name].AsNumbers()) : Numbers(end);

    private Response Numbers(Syntax syntax) => Named(syntax, evaluator.Values(syntax));

    private Response Named(Syntax syntax, ReadOnlyMemory<double> values) =>
        new(syntax.ToString(), evaluator.Frame.Beside(values), evaluator.Frame.Place);

    private double[] Successes(LevelCodes factor)
    {
        if (Evaluator.AsTruths(factor) is { } truths)
            return truths;
        if (factor.Levels is [var failure, var success])
        {
            evaluator.Notes.Add($"a success is '{success}' in '{factor.Name}', and a failure '{failure}'");
            return Array.ConvertAll(factor.Codes.ToArray(), code => (double)code);
        }

        string FirstUse(string level, int code) =>
            $"'{level}' in {evaluator.Frame.Place(factor.Codes.Span.IndexOf(code))}";
        throw new InputException(
            $"a binary response needs two levels, but '{factor.Name}' has {factor.Levels.Count}: "
                + Wording.List(factor.Levels.Take(5).Select(FirstUse))
        );
    }
}
