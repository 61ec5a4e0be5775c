using System.Buffers.Binary;
using System.Globalization;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// A graph as R-INLA and GAL files have it. After the number of nodes, each node has its id, its number of neighbours,
/// and their ids. R-INLA's ids count from 0 or from 1, and GAL's may be any labels.
/// </summary>
/// <param name="source">What messages call the file.</param>
/// <param name="words">All of it, from the number of nodes on.</param>
internal sealed class NeighbourLists(string source, string[] words)
{
    private int _next;

    /// <summary>R-INLA's binary file has the same numbers in 32 bits, after a −1. Null for any other file.</summary>
    public static Graph? FromBinary(DataFile file)
    {
        Stream stream = file.Rewind();
        byte[] mark = new byte[sizeof(int)];
        stream.ReadAtLeast(mark, mark.Length, throwOnEndOfStream: false);
        if (BinaryPrimitives.ReadInt32LittleEndian(mark) != -1)
            return null;

        IEnumerable<byte[]> numbers = file.ReadAll().Chunk(sizeof(int)).Where(bytes => bytes.Length == sizeof(int));
        string[] words =
        [
            .. numbers.Skip(1).Select(bytes => Wording.Exact(BinaryPrimitives.ReadInt32LittleEndian(bytes))),
        ];
        var reader = new NeighbourLists(file.Name, words);
        return reader.Counted(reader.ReadNodes());
    }

    /// <summary>Null if the lines do not start as either kind of file does.</summary>
    public static Graph? FromText(string source, string[] lines)
    {
        string[][] rows = [.. lines.Select(Words).Where(row => row.Length > 0)];
        if (rows is not [var header, .. var body] || Whole(header[0]) is not { } first)
            return null;

        // GeoDa's header is a zero, the number of nodes, and the names of the map and of its column of ids.
        if (first == 0)
        {
            if (header.Length < 2 || Whole(header[1]) is null or < 2)
                return null;
            if (body.All(row => row.Length == 3))
                throw new InputException($"{source} is a GWT file, which is not read; save the neighbours as GAL");
            var gal = new NeighbourLists(source, [header[1], .. body.SelectMany(row => row)]);
            return gal.Named(gal.ReadNodes());
        }

        var reader = new NeighbourLists(source, [.. rows.SelectMany(row => row)]);
        Node[] nodes = reader.ReadNodes();
        bool hasGalLayout = header.Length == 1 && body is [[_, _], ..] && body.Length > nodes.Length;
        bool areCounted = nodes.All(node => Whole(node.Id) <= nodes.Length);
        return hasGalLayout && !areCounted ? reader.Named(nodes) : reader.Counted(nodes);
    }

    private static string[] Words(string line) =>
        [.. CsvLine.Split(line.Split('#')[0], CsvLine.Blanks).Where(word => word != "")];

    private static int? Whole(string word) =>
        int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    private Node[] ReadNodes()
    {
        List<Node> nodes = [];
        int count = Number(Take(1)[0]);
        while (nodes.Count < count)
        {
            string[] start = Take(2);
            nodes.Add(new(start[0], Take(Number(start[1]))));
        }

        if (_next < words.Length)
            throw new InputException($"{source} goes on after its {Wording.Count(count, "node")}");
        return [.. nodes];
    }

    private string[] Take(int count)
    {
        if (count > words.Length - _next)
            throw new InputException($"{source} ends before its last node does");
        _next += count;
        return words[(_next - count).._next];
    }

    private int Number(string word) =>
        Whole(word) ?? throw new InputException($"{source} has '{word}' where a graph file has a whole number");

    private Graph Counted(Node[] nodes)
    {
        int first = nodes.Any(node => Number(node.Id) == 0) ? 0 : 1;
        int last = first + nodes.Length - 1;
        int PlaceOf(string id) =>
            Number(id) >= first && Number(id) <= last
                ? Number(id) - first
                : throw new InputException($"{source} has the node {id}, but its nodes are {first} to {last}");

        Numbering numbering = first == 0 ? Numbering.FromZero : Numbering.Fixed;
        return Build(nodes, GraphBuilder.Numbers(first, nodes.Length), PlaceOf, numbering);
    }

    private Graph Named(Node[] nodes)
    {
        string[] regions = Labels.Sort(nodes.Select(node => node.Id).Distinct());
        Dictionary<string, int> places = regions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        int PlaceOf(string id) =>
            places.TryGetValue(id, out int place)
                ? place
                : throw new InputException(
                    $"{source} has the neighbour '{id}', which is not one of its nodes; {Labels.Suggest(id, regions)}"
                );

        return Build(nodes, regions, PlaceOf, Numbering.Fixed);
    }

    private Graph Build(Node[] nodes, string[] regions, Func<string, int> placeOf, Numbering numbering)
    {
        var graph = new GraphBuilder(source, regions);
        var listed = new HashSet<int>();
        foreach (Node node in nodes)
        {
            int place = placeOf(node.Id);
            if (!listed.Add(place))
                throw new InputException($"{source} lists node {node.Id} twice");
            foreach (string neighbour in node.Neighbours)
                graph.Add(place, placeOf(neighbour));
        }

        return graph.Build(numbering, listsBothWays: true);
    }

    private sealed record Node(string Id, string[] Neighbours);
}
