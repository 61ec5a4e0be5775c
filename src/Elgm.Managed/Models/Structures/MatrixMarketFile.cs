using System.Globalization;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>A square matrix in Matrix Market's coordinate format.</summary>
/// <param name="Size">Its number of rows.</param>
/// <param name="Entries">Its entries, with rows and columns counted from 1.</param>
/// <param name="IsGeneral">Whether both triangles are given.</param>
internal sealed record MatrixMarketFile(int Size, (int Row, int Column, double Value)[] Entries, bool IsGeneral)
{
    public static MatrixMarketFile Read(string path) => Parse(path, TextFile.Lines(path), allowsPattern: false);

    public static bool Starts(string[] lines) =>
        lines[0].StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase);

    /// <summary>A pattern has no values, and each of its entries is taken for 1.</summary>
    public static MatrixMarketFile Parse(string path, string[] lines, bool allowsPattern)
    {
        string[] kind = Words(lines.FirstOrDefault("").ToUpperInvariant());
        bool isPattern = allowsPattern && kind.Contains("PATTERN");
        bool hasValues = kind.Contains("REAL") || kind.Contains("INTEGER");
        bool isSparse = kind is ["%%MATRIXMARKET", "MATRIX", "COORDINATE", _, "GENERAL" or "SYMMETRIC"];
        if (!isSparse || !(hasValues || isPattern))
        {
            throw new InputException(
                $"{path} should start with '%%MatrixMarket matrix coordinate real symmetric', or else 'general'"
            );
        }

        List<(int Row, int Column, double Value)> triples = [];
        for (int k = 0; k < lines.Length; k++)
        {
            string line = lines[k].Trim();
            if (line.Length == 0 || line.StartsWith('%'))
                continue;
            bool lacksValue = isPattern && triples.Count > 0;
            if (Triple(Words(lacksValue ? $"{line} 1" : line)) is not { } triple)
                throw new InputException($"line {k + 1} of {path} should be two whole numbers and a value");
            triples.Add(triple);
        }

        // The first triple is the numbers of rows, columns and entries.
        if (triples.Count == 0 || triples[0].Row != triples[0].Column || triples[0].Value != triples.Count - 1)
        {
            throw new InputException(
                $"{path} should give the size of a square matrix and its number of entries, and then just so many"
            );
        }

        return new(triples[0].Row, [.. triples.Skip(1)], IsGeneral: kind[^1] == "GENERAL");
    }

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static (int Row, int Column, double Value)? Triple(string[] words)
    {
        if (
            words.Length == 3
            && int.TryParse(words[0], CultureInfo.InvariantCulture, out int row)
            && int.TryParse(words[1], CultureInfo.InvariantCulture, out int column)
            && double.TryParse(words[2], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        )
            return (row, column, value);
        return null;
    }
}
