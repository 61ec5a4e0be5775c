using Elgm.Data;

namespace Elgm.Models;

/// <summary>Reads a graph from any of its kinds of file, which it knows by their contents.</summary>
internal static class GraphFile
{
    private const string Kinds =
        "a table of pairs with the columns 'from' and 'to', a square matrix, a GAL file or an R-INLA graph file";

    public static Graph Read(string path) => DataFile.Read(path, Read);

    private static Graph Read(DataFile file)
    {
        if (NeighbourLists.FromBinary(file) is { } binary)
            return binary;
        var format = FileFormat.Of(file);
        if (format != FileFormat.Text)
        {
            string remedy = format.HoldsShapes ? "elgm graph makes one from polygons" : $"a graph is {Kinds}";
            throw new InputException($"{file.Name} is {format.Name}, and not a graph; {remedy}");
        }

        string[] lines = TextFile.Lines(file);
        if (lines.All(string.IsNullOrWhiteSpace))
            throw new InputException($"{file.Name} is empty");
        if (MatrixMarketFile.Starts(lines))
            return AdjacencyMatrix.FromSparse(file.Name, MatrixMarketFile.Parse(file.Name, lines, allowsPattern: true));
        return PairTable.Read(file, lines)
            ?? AdjacencyMatrix.FromDense(file.Name, lines)
            ?? NeighbourLists.FromText(file.Name, lines)
            ?? throw new InputException($"{file.Name} is not a graph, which is {Kinds}");
    }
}
