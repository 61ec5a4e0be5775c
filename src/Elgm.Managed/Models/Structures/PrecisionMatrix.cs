using System.Globalization;
using Elgm.Algebra;
using Elgm.Data;
using Elgm.Models;

namespace Elgm;

/// <summary>A symmetric, positive semi-definite matrix for <see cref="Term.Generic"/>. Its rows are numbered from 1.</summary>
public sealed class PrecisionMatrix
{
    // An eigenvalue below this share of the diagonal is zero. It is far above a factorisation's rounding error, and
    // above that of values that were written with twelve digits.
    private const double Negligible = 1e-10;

    /// <summary>A matrix from its entries. One off the diagonal may be given once, or on both sides with the same value.</summary>
    /// <exception cref="InputException">An entry is out of range or repeated, or the matrix is not symmetric or not positive semi-definite.</exception>
    public PrecisionMatrix(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        var given = new Dictionary<(int Row, int Column), double>();
        foreach ((int row, int column, double value) in entries)
        {
            if (
                Math.Min(row, column) < 1
                || Math.Max(row, column) > size
                || !double.IsFinite(value)
                || !given.TryAdd((row, column), value)
            )
                throw new InputException(
                    $"entry ({row}, {column}) of the precision matrix must be finite, given once, and within rows 1 to {size}"
                );
        }

        // Entries on both sides of the diagonal make it a full matrix, whose missing entries are zero.
        bool isFull =
            given.Keys.Any(entry => entry.Row < entry.Column) && given.Keys.Any(entry => entry.Row > entry.Column);
        foreach (((int row, int column), double value) in given)
        {
            (double mirror, double bound) = (
                given.GetValueOrDefault((column, row)),
                Math.Sqrt(given.GetValueOrDefault((row, row)) * given.GetValueOrDefault((column, column)))
            );
            if (isFull && Math.Abs(value - mirror) > 1e-8 * Math.Abs(value))
                throw new InputException(
                    $"the precision matrix is not symmetric: entry ({row}, {column}) is {Wording.Exact(value)}, but ({column}, {row}) is {Wording.Exact(mirror)}"
                );
            if (row == column ? value < 0 : Math.Abs(value) > bound * (1 + Negligible))
                throw new InputException(
                    $"the precision matrix is not positive semi-definite: entry ({row}, {column}) is {Wording.Exact(value)}{(row == column ? "" : ", too large for its diagonal")}"
                );
        }

        if (
            Enumerable
                .Range(1, Math.Clamp(size, 1, given.Count + 1))
                .FirstOrDefault(row => given.GetValueOrDefault((row, row)) == 0)
            is var empty
                and > 0
        )
            throw new InputException(
                $"entry ({empty}, {empty}) of the precision matrix is zero, which leaves that value with no prior"
            );
        (SymmetricPattern pattern, double[] values) = Structure.Assemble(
            size,
            [
                .. given
                    .Where(entry => !isFull || entry.Key.Row >= entry.Key.Column)
                    .Select(entry => (entry.Key.Row - 1, entry.Key.Column - 1, entry.Value)),
            ]
        );
        Structure = Analyse(pattern, values);
    }

    /// <summary>The number of rows.</summary>
    public int Size => Structure.Pattern.Size;

    /// <summary>The number of eigenvalues that are not zero.</summary>
    public int Rank => Structure.Rank;

    internal Structure Structure { get; }

    /// <summary>Reads a Matrix Market file of real or integer values, in the coordinate format.</summary>
    /// <exception cref="InputException">The file cannot be read or is malformed, or the matrix will not do.</exception>
    public static PrecisionMatrix Read(string path)
    {
        string[] lines = TextFile.Lines(path),
            kind = Words(lines.FirstOrDefault("").ToUpperInvariant());
        if (kind is not ["%%MATRIXMARKET", "MATRIX", "COORDINATE", "REAL" or "INTEGER", "GENERAL" or "SYMMETRIC"])
            throw new InputException(
                $"{path} should start with '%%MatrixMarket matrix coordinate real symmetric', or else 'general'"
            );
        (int Row, int Column, double Value)[] rows =
        [
            .. lines
                .Index()
                .Where(line => line.Item.Trim() is not ([] or ['%', ..]))
                .Select(line =>
                    Words(line.Item) is [var i, var j, var x]
                    && int.TryParse(i, CultureInfo.InvariantCulture, out int row)
                    && int.TryParse(j, CultureInfo.InvariantCulture, out int column)
                    && double.TryParse(x, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                        ? (row, column, value)
                        : throw new InputException(
                            $"line {line.Index + 1} of {path} should be two whole numbers and a value"
                        )
                ),
        ];
        if (rows.Length == 0 || rows[0].Row != rows[0].Column || rows[0].Value != rows.Length - 1)
            throw new InputException(
                $"{path} should give the size of a square matrix and its number of entries, and then just so many"
            );

        // A general file means both triangles, so an entry with no mirror image has a zero there.
        var present = rows.Skip(1).Select(entry => (entry.Row, entry.Column)).ToHashSet();
        return new(
            rows[0].Row,
            [
                .. rows.Skip(1),
                .. present
                    .Where(entry => kind[^1] == "GENERAL" && !present.Contains((entry.Column, entry.Row)))
                    .Select(entry => (entry.Column, entry.Row, 0.0)),
            ]
        );
    }

    private static string[] Words(string line) => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>For a small ε, ε tr((R + εI)⁻¹) counts the zero eigenvalues, and each of them adds log ε to log |R + εI|.</summary>
    private static Structure Analyse(SymmetricPattern pattern, double[] values)
    {
        using IDisposable? confined = Backend.Default.Confine();
        using var determinant = new SparseDeterminant(pattern, Backend.Default);
        int[] diagonal = pattern.Starts[..^1].ToArray(),
            rows = pattern.Rows.ToArray();
        double ridge = Negligible * Math.Exp(diagonal.Average(p => Math.Log(values[p])));
        double LogDeterminant(int leading, double added)
        {
            for (int p = 0; p < values.Length; p++)
                determinant.Matrix[p] = rows[p] < leading ? values[p] : 0;
            Array.ForEach(diagonal, p => determinant.Matrix[p] += added);
            return determinant.Logarithm();
        }

        double padded = LogDeterminant(pattern.Size, ridge);
        if (double.IsNaN(padded))
        {
            (int sound, int broken) = (0, pattern.Size);
            while (broken - sound > 1)
                (sound, broken) = double.IsNaN(LogDeterminant((sound + broken) / 2, ridge))
                    ? (sound, (sound + broken) / 2)
                    : ((sound + broken) / 2, broken);
            throw new InputException(
                $"the precision matrix is not positive semi-definite: entry ({broken}, {broken}) is too small for the rows up to it"
            );
        }

        double count = ridge * diagonal.Sum(p => determinant.FoldedInverse()[p]),
            zeros = Math.Round(count);
        return Math.Abs(count - zeros) < 0.1
            ? new(
                pattern,
                values,
                zeros == 0 ? LogDeterminant(pattern.Size, 0) : padded - zeros * Math.Log(ridge) - (count - zeros),
                pattern.Size - (int)zeros,
                []
            )
            : throw new InputException(
                "the precision matrix has an eigenvalue near 1e-10 of its diagonal, which may be a rounded zero; write its entries with all their digits"
            );
    }
}
