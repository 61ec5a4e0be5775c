using System.CommandLine;
using Elgm.Data;

namespace Elgm.Cli;

/// <summary>The arguments and options of <c>elgm fit</c> that each response of a joint model has for itself.</summary>
internal sealed class ResponseOptions
{
    private readonly Argument<string> _data = new("DATA")
    {
        Description = "A text, Parquet, Excel, Stata, SPSS or SAS file, or - for standard input.",
    };
    private readonly Argument<string> _formula = new("FORMULA")
    {
        Description = "The model, in the language of R and lme4.",
    };
    private readonly Option<string> _family = Usage.Text(
        "--family",
        "F",
        $"{string.Join(", ", Family.Names)}; gaussian by default."
    );
    private readonly Option<string> _link = Usage.Text(
        "--link",
        "L",
        "For a probability: logit (the default), probit or cloglog."
    );
    private readonly Option<string[]> _further = new("--formula")
    {
        HelpName = "NAME ~ ...",
        Description = "A further predictor, such as 'zi ~ x' or 'sigma ~ x'. Repeatable.",
    };
    private readonly Option<string> _ties = Usage.Text("--ties", "T", "For cox: efron (the default) or breslow.");
    private readonly Option<string> _cells = Usage.Text(
        "--cells",
        "FILE",
        "For an aggregated response, a CSV file with a row per cell; DATA has a row per area."
    );
    private readonly Option<string> _by = Usage.Text(
        "--by",
        "COLUMN",
        "The column that names the area, in both files."
    );
    private readonly Option<string> _weight = Usage.Text(
        "--weight",
        "COLUMN",
        "The cells' weights, such as their population."
    );
    private readonly Option<string> _sheet = Usage.Sheet();
    private readonly Option<string> _name = Usage.Text(
        "--name",
        "NAME",
        "In a joint model, this response's name; its first column's by default."
    );

    public void AddTo(Command command)
    {
        command.Add(_data);
        command.Add(_formula);
        command.AddOptions(_family, _link, _further, _ties, _cells, _by, _weight, _sheet, _name);
    }

    public ResponseRequest Of(ParseResult parsed, Notation notation)
    {
        var formula = Formula.Parse(parsed.GetRequiredValue(_formula), parsed.GetValue(_further) ?? []);
        return new()
        {
            Name = parsed.GetValue(_name) ?? formula.Response.Names().FirstOrDefault(""),
            Formula = formula,
            Family = ChooseFamily(parsed),
            Path = parsed.GetRequiredValue(_data),
            Sheet = parsed.GetValue(_sheet),
            Notation = notation,
            Cells = ChooseCells(parsed),
        };
    }

    private Family? ChooseFamily(ParseResult parsed)
    {
        string? name = parsed.GetValue(_family);
        string? link = parsed.GetValue(_link);
        var family = Family.Parse(name ?? "gaussian", link);
        if (Usage.Choice<Ties>(parsed, _ties) is not { } ties)
            return name is null && link is null ? null : family;
        if (!family.TakesTies)
            throw new InputException($"--ties is for the cox family, not {family.Name}");
        return Family.FromParts(family.Name, link, ties);
    }

    private CellsRequest? ChooseCells(ParseResult parsed)
    {
        string? path = parsed.GetValue(_cells);
        string? by = parsed.GetValue(_by);
        string? weight = parsed.GetValue(_weight);
        if (path is not null && by is not null)
            return new(path, by, weight);
        if (path is not null || by is not null)
            throw new InputException("an aggregated response needs both --cells FILE and --by COLUMN");
        if (weight is not null)
        {
            throw new InputException(
                "--weight is for the cells of an aggregated response; "
                    + $"for case weights, add weights({weight}) to the formula"
            );
        }

        return null;
    }
}
