using Elgm.Algebra;
using Elgm.Data;
using Elgm.Models;

namespace Elgm;

/// <summary>Regions and which of them are neighbours, for <see cref="Term.Besag"/> and <see cref="Term.Bym2"/>.</summary>
public sealed class Graph
{
    private readonly Lazy<Structure> _structure;

    /// <summary>A graph from its regions' names and its pairs of neighbours, each given once or both ways.</summary>
    /// <param name="regions">Every region, with the islands.</param>
    /// <param name="neighbours">Pairs of places among the regions, from 0.</param>
    /// <exception cref="InputException">A name is repeated, or a pair is out of range or joins a region to itself.</exception>
    public Graph(IEnumerable<string> regions, IEnumerable<(int From, int To)> neighbours)
    {
        Regions = [.. regions];
        Neighbours =
        [
            .. neighbours
                .Select(pair => (Math.Min(pair.From, pair.To), Math.Max(pair.From, pair.To)))
                .Distinct()
                .Order(),
        ];
        if (Regions.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key is { } repeated)
            throw new InputException($"the graph has the region '{repeated}' twice");
        foreach (
            (int from, int to) in Neighbours.Where(pair =>
                pair.From < 0 || pair.To >= Regions.Count || pair.From == pair.To
            )
        )
            throw new InputException(
                $"the graph's pair ({from}, {to}) must be two different places from 0 to {Regions.Count - 1}"
            );
        _structure = new(Laplacian);
    }

    /// <summary>The regions' names.</summary>
    public IReadOnlyList<string> Regions { get; }

    /// <summary>Each pair of neighbours once, by their places among the regions.</summary>
    public IReadOnlyList<(int From, int To)> Neighbours { get; }

    /// <summary>The scaled intrinsic autoregression.</summary>
    internal Structure Structure => _structure.Value;

    /// <summary>Reads a CSV file of pairs with the columns <c>from</c> and <c>to</c>, or an R-INLA graph file.</summary>
    /// <exception cref="InputException">The file cannot be read, is malformed, or is not symmetric.</exception>
    public static Graph Read(string path) => GraphFile.Read(path);

    /// <summary>The CSV that <see cref="Read"/> takes. An island is a row with nothing under <c>to</c>.</summary>
    public string ToCsv()
    {
        string Quoted(int region) => CsvText.Text(Regions[region]);
        IEnumerable<int> islands = Enumerable
            .Range(0, Regions.Count)
            .Except(Neighbours.SelectMany(pair => new[] { pair.From, pair.To }));
        return string.Concat([
            "from,to\n",
            .. Neighbours.Select(pair => $"{Quoted(pair.From)},{Quoted(pair.To)}\n"),
            .. islands.Select(island => $"{Quoted(island)},\n"),
        ]);
    }

    private Structure Laplacian()
    {
        int[] parent = [.. Enumerable.Range(0, Regions.Count)];
        int Root(int region)
        {
            while (parent[region] != region)
                region = parent[region] = parent[parent[region]];
            return region;
        }

        foreach ((int from, int to) in Neighbours)
        {
            int root = Root(to);
            parent[root] = Root(from);
        }

        (SymmetricPattern pattern, double[] values) = Structure.SumOfSquares(
            Regions.Count,
            [.. Neighbours.Select(pair => new[] { (pair.From, 1.0), (pair.To, -1.0) })]
        );
        return Structure.Intrinsic(
            pattern,
            values,
            [.. Enumerable.Range(0, Regions.Count).GroupBy(Root, (_, component) => component.ToArray())]
        );
    }
}
