using Elgm.Data;
using Elgm.Execution;
using Elgm.Mpi;
using Elgm.Readers;

namespace Elgm.Cli;

/// <summary>The cells of an aggregated response, as the command line gives them.</summary>
internal sealed record CellsRequest(string Path, string By, string? Weight);

/// <summary>One response as the command line gives it.</summary>
internal sealed record ResponseRequest
{
    /// <summary>What a joint model calls it.</summary>
    public required string Name { get; init; }

    public required Formula Formula { get; init; }

    /// <summary>Null if none was asked for.</summary>
    public required Family? Family { get; init; }

    /// <summary>Its data file.</summary>
    public required string Path { get; init; }

    /// <summary>Null unless the file is a workbook and a sheet was named.</summary>
    public required string? Sheet { get; init; }

    public required Notation Notation { get; init; }

    /// <summary>Null unless it is aggregated.</summary>
    public required CellsRequest? Cells { get; init; }

    /// <summary>The files that it reads.</summary>
    public string[] Paths => Cells is null ? [Path] : [Path, Cells.Path];

    /// <summary>Reads the files, and gives what makes the model of them.</summary>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="shards">The ranks that share the rows; null if each reads them all.</param>
    public Func<Model> Read(int? threads, Ranks? shards)
    {
        Cells? cells = null;
        if (Cells is not null)
            cells = new(Notation.ApplyTo(Tables.Read(Cells.Path, threads: threads)), Cells.By, Cells.Weight);

        // An aggregated model may find a column in either file.
        IEnumerable<string>? wanted = cells is null ? Formula.Columns : null;
        Table read = shards is null ? Tables.Read(Path, wanted, Sheet, threads) : ReadShard(threads, shards);
        Table data = Notation.ApplyTo(read);
        return () => Model.FromFormula(Formula, data, Family, cells);
    }

    /// <summary>This rank's own file, or else its share of the lines of one.</summary>
    private Table ReadShard(int? threads, Ranks shards)
    {
        string[]? wanted = Formula.Columns?.ToArray();
        Table ReadShare(DataFile file) =>
            CsvReader.ReadShare(file, shards.Rank, shards.Count, wanted, Workers.Resolve(threads));

        string? ownPath = ShardFiles.OwnFile(Path, shards);
        Table table = ownPath is null ? DataFile.Read(Path, ReadShare) : Tables.Read(ownPath, wanted, Sheet, threads);
        table.Shards = shards;
        if (wanted is null && shards.Union([string.Join('\n', table.ColumnNames)]).Length > 1)
            throw new InputException("a formula with '.' needs the same columns, in the same order, in every shard");
        return table;
    }
}
