using Elgm.Algebra;
using Elgm.Models;

namespace Elgm;

/// <summary>A symmetric, positive semi-definite matrix for <see cref="Term.Generic"/>. Its rows count from 1.</summary>
public sealed class PrecisionMatrix
{
    // An eigenvalue below this share of the diagonal is zero. It is far above a factorisation's rounding error, and
    // above that of values that were written with twelve digits.
    private const double Negligible = 1e-10;

    // The relative difference that is allowed between an entry and its mirror image.
    private const double MostAsymmetry = 1e-8;

    /// <summary>
    /// A matrix from its entries. One off the diagonal may be given once, or on both sides with the same value.
    /// </summary>
    /// <exception cref="InputException">
    /// An entry is out of range or repeated, or the matrix is not symmetric or not positive semi-definite.
    /// </exception>
    public PrecisionMatrix(int size, IEnumerable<(int Row, int Column, double Value)> entries) =>
        Structure = Build(size, entries);

    /// <summary>The number of rows.</summary>
    public int Size => Structure.Pattern.Size;

    /// <summary>The number of eigenvalues that are not zero.</summary>
    public int Rank => Structure.Rank;

    internal StructureMatrix Structure { get; }

    /// <summary>Reads a Matrix Market file of real or integer values, in the coordinate format.</summary>
    /// <exception cref="InputException">The file cannot be read or is malformed, or the matrix will not do.</exception>
    public static PrecisionMatrix Read(string path)
    {
        var file = MatrixMarketFile.Read(path);
        if (!file.IsGeneral)
            return new(file.Size, file.Entries);

        // A general file means both triangles, so an entry with no mirror image has a zero there.
        var present = file.Entries.Select(entry => (entry.Row, entry.Column)).ToHashSet();
        IEnumerable<(int, int, double)> zeros = present
            .Where(entry => !present.Contains((entry.Column, entry.Row)))
            .Select(entry => (entry.Column, entry.Row, 0.0));
        return new(file.Size, [.. file.Entries, .. zeros]);
    }

    private static StructureMatrix Build(int size, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        var given = new Dictionary<(int Row, int Column), double>();
        foreach ((int row, int column, double value) in entries)
        {
            bool isInRange = Math.Min(row, column) >= 1 && Math.Max(row, column) <= size;
            if (!isInRange || !double.IsFinite(value) || !given.TryAdd((row, column), value))
            {
                throw new InputException(
                    $"entry ({row}, {column}) of the precision matrix must be finite, given once, "
                        + $"and within rows 1 to {size}"
                );
            }
        }

        // Entries on both sides of the diagonal make it a full matrix, whose missing entries are zero.
        bool isFull = given.Keys.Any(at => at.Row < at.Column) && given.Keys.Any(at => at.Row > at.Column);
        CheckEntries(given, size, isFull);
        IEnumerable<(int, int, double)> triangle = given
            .Where(entry => !isFull || entry.Key.Row >= entry.Key.Column)
            .Select(entry => (entry.Key.Row - 1, entry.Key.Column - 1, entry.Value));
        (SymmetricPattern pattern, double[] values) = StructureMatrix.Assemble(size, [.. triangle]);
        return Analyse(pattern, values);
    }

    /// <summary>Refuses what can be seen to be wrong with no factorisation.</summary>
    private static void CheckEntries(Dictionary<(int Row, int Column), double> given, int size, bool isFull)
    {
        double Entry(int row, int column) => given.GetValueOrDefault((row, column));
        foreach (((int row, int column), double value) in given)
        {
            string Fact() => $"entry ({row}, {column}) is {Wording.Exact(value)}";
            double mirror = Entry(column, row);
            if (isFull && Math.Abs(value - mirror) > MostAsymmetry * Math.Abs(value))
            {
                throw new InputException(
                    $"the precision matrix is not symmetric: {Fact()}, but ({column}, {row}) is {Wording.Exact(mirror)}"
                );
            }

            if (row == column && value < 0)
                throw Indefinite(Fact());
            double bound = Math.Sqrt(Entry(row, row) * Entry(column, column));
            if (row != column && Math.Abs(value) > bound * (1 + Negligible))
                throw Indefinite($"{Fact()}, too large for its diagonal");
        }

        for (int row = 1; row <= Math.Max(size, 1); row++)
        {
            if (Entry(row, row) == 0)
            {
                throw new InputException(
                    $"entry ({row}, {row}) of the precision matrix is zero, which leaves that value with no prior"
                );
            }
        }
    }

    /// <summary>
    /// For a small ε, ε tr((R + εI)⁻¹) counts the zero eigenvalues, and each of them adds log ε to log |R + εI|.
    /// </summary>
    private static StructureMatrix Analyse(SymmetricPattern pattern, double[] values)
    {
        using IDisposable? confined = Backend.Default.Confine();
        using var determinant = new SparseDeterminant(new SharedPlan(pattern), Backend.Default);
        int[] diagonal = pattern.Starts[..^1].ToArray();

        // Of the leading rows and columns of R, with something added to the whole diagonal; NaN if indefinite.
        double LogDeterminant(int leading, double added)
        {
            for (int p = 0; p < values.Length; p++)
                determinant.Matrix[p] = pattern.Rows[p] < leading ? values[p] : 0;
            foreach (int p in diagonal)
                determinant.Matrix[p] += added;
            return determinant.Logarithm();
        }

        double ridge = Negligible * Math.Exp(diagonal.Average(p => Math.Log(values[p])));
        double padded = LogDeterminant(pattern.Size, ridge);
        if (double.IsNaN(padded))
        {
            int row = FirstThatFails(pattern.Size, leading => double.IsNaN(LogDeterminant(leading, ridge)));
            throw Indefinite($"entry ({row}, {row}) is too small for the rows up to it");
        }

        double count = ridge * diagonal.Sum(p => determinant.FoldedInverse()[p]);
        double zeros = Math.Round(count);
        if (!(Math.Abs(count - zeros) < 0.1))
        {
            throw new InputException(
                "the precision matrix has an eigenvalue near 1e-10 of its diagonal, which may be a rounded zero; "
                    + "write its entries with all their digits"
            );
        }

        // The ridge also adds ε/λ for each other eigenvalue λ, and those sum to what the count has beyond the zeros.
        double withoutRidge = padded - zeros * Math.Log(ridge) - (count - zeros);
        double logDeterminant = zeros == 0 ? LogDeterminant(pattern.Size, 0) : withoutRidge;
        return new(pattern, values, logDeterminant, pattern.Size - (int)zeros, []);
    }

    /// <summary>By bisection, given that 0 passes and <paramref name="last"/> fails.</summary>
    private static int FirstThatFails(int last, Func<int, bool> fails)
    {
        int sound = 0;
        int broken = last;
        while (broken - sound > 1)
        {
            int middle = (sound + broken) / 2;
            if (fails(middle))
                broken = middle;
            else
                sound = middle;
        }

        return broken;
    }

    private static InputException Indefinite(string evidence) =>
        new($"the precision matrix is not positive semi-definite: {evidence}");
}
