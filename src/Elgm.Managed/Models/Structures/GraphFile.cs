using System.Globalization;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>Reads the two kinds of graph file.</summary>
internal static class GraphFile
{
    /// <summary>R-INLA's file starts with the number of nodes, and a CSV file with its header.</summary>
    public static Graph Read(string path)
    {
        string[] words =
        [
            .. TextFile
                .Lines(path)
                .SelectMany(line => line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)),
        ];
        return words is [var first, ..] && first.All(char.IsAsciiDigit)
            ? FromLists(path, words)
            : FromPairs(path, Table.Read(path, ["from", "to"]));
    }

    /// <summary>A row whose second region is missing, or is the first again, only says that the region exists.</summary>
    private static Graph FromPairs(string path, Table table)
    {
        (IReadOnlyList<string?> from, IReadOnlyList<string?> to) = (table["from"].AsText(), table["to"].AsText());
        if (from.ToList().IndexOf(null) is var blank and >= 0)
            throw new InputException($"'from' is missing in {table.Place(blank)}");
        string[] regions = [.. from.Concat(to).OfType<string>().Distinct()];
        regions = regions.All(name => double.TryParse(name, CultureInfo.InvariantCulture, out _))
            ? [.. regions.OrderBy(name => double.Parse(name, CultureInfo.InvariantCulture))]
            : [.. regions.Order(Labels.Alphabetical)];
        var places = regions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        (int From, int To)[] pairs =
        [
            .. from.Zip(to)
                .Where(pair => pair.Second is not null && pair.First != pair.Second)
                .Select(pair => (places[pair.First!], places[pair.Second!])),
        ];

        // A file that gives any pair both ways is a list of each region's neighbours, and must give them all so.
        var given = pairs.ToHashSet();
        return Array.Exists(pairs, pair => given.Contains((pair.To, pair.From)))
            ? Symmetric(path, regions, pairs)
            : new(regions, pairs);
    }

    /// <summary>After their number, each node has its id, its number of neighbours, and their ids. Ids start at 0 or at 1.</summary>
    private static Graph FromLists(string path, string[] words)
    {
        int next = 0;
        int Number() =>
            next == words.Length ? throw new InputException($"{path} ends before its last node does")
            : int.TryParse(words[next++], NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value
            : throw new InputException($"{path} has '{words[next - 1]}' where an R-INLA graph has a whole number");

        var lists = new SortedDictionary<int, int[]>();
        for (int nodes = Number(); lists.Count < nodes; )
        {
            int id = Number();
            if (!lists.TryAdd(id, [.. Enumerable.Range(0, Math.Min(Number(), words.Length)).Select(_ => Number())]))
                throw new InputException($"{path} lists node {id} twice");
        }

        int first = lists.ContainsKey(0) ? 0 : 1;
        foreach (
            int id in lists
                .Keys.Concat(lists.Values.SelectMany(list => list))
                .Where(id => id < first || id >= first + lists.Count)
        )
            throw new InputException(
                $"{path} has the node {id}, but its nodes are {first} to {first + lists.Count - 1}"
            );
        return next < words.Length
            ? throw new InputException($"{path} goes on after its {Wording.Count(lists.Count, "node")}")
            : Symmetric(
                path,
                [.. lists.Keys.Select(id => Wording.Exact(id))],
                [
                    .. lists.SelectMany(list =>
                        list.Value.Where(id => id != list.Key).Select(id => (list.Key - first, id - first))
                    ),
                ]
            );
    }

    private static Graph Symmetric(string path, string[] regions, (int From, int To)[] pairs)
    {
        var given = pairs.ToHashSet();
        foreach ((int from, int to) in pairs.Where(pair => !given.Contains((pair.To, pair.From))))
            throw new InputException(
                $"the graph in {path} is not symmetric: '{regions[from]}' has the neighbour '{regions[to]}', but not the other way round"
            );
        return new(regions, pairs);
    }
}
