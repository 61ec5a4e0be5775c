using System.Text;
using Elgm.Algebra;
using Elgm.Data;
using Elgm.Models;

namespace Elgm;

/// <summary>Regions and which of them are neighbours, for <see cref="Term.Besag"/> and <see cref="Term.Bym2"/>.</summary>
public sealed class Graph
{
    private readonly Lazy<StructureMatrix> _structure;

    /// <summary>A graph from its regions' names and its pairs of neighbours, each given once or both ways.</summary>
    /// <param name="regions">Every region, with the islands.</param>
    /// <param name="neighbours">Pairs of places among the regions, from 0.</param>
    /// <exception cref="InputException">
    /// A name is repeated, or a pair is out of range or joins a region to itself.
    /// </exception>
    public Graph(IEnumerable<string> regions, IEnumerable<(int From, int To)> neighbours)
    {
        Regions = [.. regions];
        Neighbours = [.. neighbours.Select(Ascending).Distinct().Order()];
        _structure = new(Laplacian);
        Validate();
    }

    /// <summary>The regions' names.</summary>
    public IReadOnlyList<string> Regions { get; }

    /// <summary>Each pair of neighbours once, by their places among the regions.</summary>
    public IReadOnlyList<(int From, int To)> Neighbours { get; }

    /// <summary>The scaled intrinsic autoregression.</summary>
    internal StructureMatrix Structure => _structure.Value;

    /// <summary>Reads a CSV file of pairs with the columns <c>from</c> and <c>to</c>, or an R-INLA graph file.</summary>
    /// <exception cref="InputException">The file cannot be read, is malformed, or is not symmetric.</exception>
    public static Graph Read(string path) => GraphFile.Read(path);

    /// <summary>The CSV that <see cref="Read"/> takes. An island is a row with nothing under <c>to</c>.</summary>
    public string ToCsv()
    {
        var text = new StringBuilder("from,to\n");
        foreach ((int from, int to) in Neighbours)
            text.Append(CsvText.Text(Regions[from])).Append(',').Append(CsvText.Text(Regions[to])).Append('\n');
        foreach (string island in Islands())
            text.Append(CsvText.Text(island)).Append(",\n");
        return text.ToString();
    }

    /// <summary>The regions that have no neighbour.</summary>
    internal string[] Islands()
    {
        bool[] hasNeighbour = new bool[Regions.Count];
        foreach ((int from, int to) in Neighbours)
        {
            hasNeighbour[from] = true;
            hasNeighbour[to] = true;
        }

        return [.. Regions.Where((_, region) => !hasNeighbour[region])];
    }

    private static (int From, int To) Ascending((int From, int To) pair) =>
        (Math.Min(pair.From, pair.To), Math.Max(pair.From, pair.To));

    private void Validate()
    {
        var seen = new HashSet<string>();
        foreach (string name in Regions)
        {
            if (!seen.Add(name))
                throw new InputException($"the graph has the region '{name}' twice");
        }

        foreach ((int from, int to) in Neighbours)
        {
            if (from < 0 || to >= Regions.Count || from == to)
                throw new InputException(
                    $"the graph's pair ({from}, {to}) must be two different places from 0 to {Regions.Count - 1}"
                );
        }
    }

    /// <summary>R = Σ (eᵢ − eⱼ)(eᵢ − eⱼ)ᵀ over the pairs of neighbours.</summary>
    private StructureMatrix Laplacian()
    {
        (int, double)[][] differences = [.. Neighbours.Select(pair => new[] { (pair.From, 1.0), (pair.To, -1.0) })];
        (SymmetricPattern pattern, double[] values) = StructureMatrix.SumOfSquares(Regions.Count, differences);
        return StructureMatrix.Intrinsic(pattern, values, Components());
    }

    /// <summary>The connected components, by union and find.</summary>
    private int[][] Components()
    {
        int[] parent = [.. Enumerable.Range(0, Regions.Count)];
        int Root(int region)
        {
            while (parent[region] != region)
            {
                parent[region] = parent[parent[region]];
                region = parent[region];
            }

            return region;
        }

        foreach ((int from, int to) in Neighbours)
        {
            int root = Root(to);
            parent[root] = Root(from);
        }

        return [.. Enumerable.Range(0, Regions.Count).GroupBy(Root, (_, component) => component.ToArray())];
    }
}
