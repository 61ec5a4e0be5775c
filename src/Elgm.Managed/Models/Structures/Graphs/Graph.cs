using System.Text;
using Elgm.Algebra;
using Elgm.Data;
using Elgm.Models;

namespace Elgm;

/// <summary>
/// Regions and which of them are neighbours, for <see cref="Term.Besag"/> and <see cref="Term.Bym2"/>.
/// </summary>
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

    /// <summary>Whether the regions' names are only a count.</summary>
    internal Numbering Numbering { get; init; }

    /// <summary>What the user should know about the way that it was read.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// Reads a table of pairs with the columns <c>from</c> and <c>to</c>, a square matrix, a GAL file, or an R-INLA
    /// graph file.
    /// </summary>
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
        int[] degrees = Degrees();
        return [.. Regions.Where((_, region) => degrees[region] == 0)];
    }

    /// <summary>
    /// This graph with its regions counted from where the data count them, if they have no names of their own.
    /// </summary>
    internal Graph NumberedLike(LevelCodes data)
    {
        if (Numbering == Numbering.Fixed)
            return this;
        int first = data.Levels.Contains("0") ? 0 : 1;
        bool isAssumed =
            Numbering == Numbering.FromZero && first == 1 && !data.Levels.Contains(Wording.Exact(Regions.Count));
        string assumption =
            $"the graph counts its regions from 0, and '{data.Name}', which has no 0, is taken to count them from 1, "
            + $"as in R-INLA; if it counts from 0 too, write {data.Name} + 1";
        return new(GraphBuilder.Numbers(first, Regions.Count), Neighbours)
        {
            Warnings = isAssumed ? [.. Warnings, assumption] : Warnings,
        };
    }

    /// <summary>
    /// The regions that are not among some labels. Those with fewest neighbours, as a misspelt one has, come first.
    /// </summary>
    internal string[] RegionsOutside(IReadOnlyList<string> labels)
    {
        int[] degrees = Degrees();
        IEnumerable<int> outside = Enumerable.Range(0, Regions.Count).Except(Labels.Match(labels, Regions));
        return [.. outside.OrderBy(region => degrees[region]).Select(region => Regions[region])];
    }

    private static (int From, int To) Ascending((int From, int To) pair) =>
        (Math.Min(pair.From, pair.To), Math.Max(pair.From, pair.To));

    /// <summary>Each region's number of neighbours.</summary>
    private int[] Degrees()
    {
        int[] degrees = new int[Regions.Count];
        foreach ((int from, int to) in Neighbours)
        {
            degrees[from]++;
            degrees[to]++;
        }

        return degrees;
    }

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
            {
                throw new InputException(
                    $"the graph's pair ({from}, {to}) must be two different places from 0 to {Regions.Count - 1}"
                );
            }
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
