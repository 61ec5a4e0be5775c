using System.CommandLine;
using Elgm.Data;
using Elgm.Execution;
using Elgm.Readers;

namespace Elgm.Cli;

/// <summary>One response as the command line gives it.</summary>
/// <param name="Name">What a joint model calls it.</param>
/// <param name="Formula">Its formulas.</param>
/// <param name="Family">Its family; null if none was asked for.</param>
/// <param name="Path">Its data file.</param>
/// <param name="Sheet">Its sheet, if that is a workbook and one was named.</param>
/// <param name="Cells">Its cells, if it is aggregated.</param>
internal sealed record ResponseRequest(
    string Name,
    Formula Formula,
    Family? Family,
    string Path,
    string? Sheet,
    (string Path, string By, string? Weight)? Cells
)
{
    /// <summary>Reads the files, and gives what makes the model of them.</summary>
    public Func<Model> Read(int? threads, Ranks? shards)
    {
        Cells? cells = Cells is var (path, by, weight) ? new(Tables.Read(path, threads: threads), by, weight) : null;
        Table data = shards is null
            ? Tables.Read(Path, cells is null ? Formula.Columns : null, Sheet, threads)
            : ReadShard(threads, shards);
        return () => Model.FromFormula(Formula, data, Family, cells);
    }

    /// <summary>This rank's own file, or else its share of the lines of one.</summary>
    private Table ReadShard(int? threads, Ranks shards)
    {
        string[]? wanted = Formula.Columns?.ToArray();
        Table table = Mpi.ShardFiles.OwnFile(Path, shards) is { } own
            ? Tables.Read(own, wanted, Sheet, threads)
            : DataFile.Read(Path, file =>
                CsvReader.ReadShare(file, shards.Rank, shards.Count, wanted, Workers.Resolve(threads))
            );
        table.Shards = shards;
        return wanted is not null || shards.Union([string.Join('\n', table.ColumnNames)]).Length == 1
            ? table
            : throw new InputException("a formula with '.' needs the same columns, in the same order, in every shard");
    }
}

/// <summary>The arguments and options of <c>elgm fit</c> that each response of a joint model has for itself.</summary>
internal sealed class ResponseOptions
{
    private readonly Argument<string> _data = new("DATA")
    {
        Description = "A CSV, gzip, Parquet or Excel file, or - for standard input.",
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

    public ResponseOptions(Command command)
    {
        command.Add(_data);
        command.Add(_formula);
        foreach (Option option in (Option[])[_family, _link, _further, _ties, _cells, _by, _weight, _sheet, _name])
            command.Add(option);
    }

    public ResponseRequest Of(ParseResult parsed)
    {
        var formula = Formula.Parse(parsed.GetRequiredValue(_formula), parsed.GetValue(_further) ?? []);
        return new(
            parsed.GetValue(_name) ?? formula.Response.Names().FirstOrDefault(""),
            formula,
            ChooseFamily(parsed),
            parsed.GetRequiredValue(_data),
            parsed.GetValue(_sheet),
            ChooseCells(parsed)
        );
    }

    private Family? ChooseFamily(ParseResult parsed)
    {
        var family = Family.Parse(parsed.GetValue(_family) ?? "gaussian", parsed.GetValue(_link));
        return Usage.Choice<Ties>(parsed, _ties) is not { } ties
            ? parsed.GetValue(_family) is null
                ? null
                : family
            : family.TakesTies
                ? Family.Cox(ties)
                : throw new InputException($"--ties is for the cox family, not {family.Name}");
    }

    private (string, string, string?)? ChooseCells(ParseResult parsed) =>
        (parsed.GetValue(_cells), parsed.GetValue(_by), parsed.GetValue(_weight)) switch
        {
            (null, null, null) => null,
            ({ } path, { } by, var weight) => (path, by, weight),
            (null, null, var weight) => throw new InputException(
                $"--weight is for the cells of an aggregated response; for case weights, add weights({weight}) to the formula"
            ),
            _ => throw new InputException("an aggregated response needs both --cells FILE and --by COLUMN"),
        };
}
