using Elgm.Data;

namespace Elgm.Models;

/// <summary>The columns X of one predictor's fixed effects, on the rows of a fit.</summary>
/// <param name="terms">The predictor's fixed terms.</param>
/// <param name="prefix">What their names start with.</param>
/// <param name="order">The rows.</param>
/// <param name="rows">The same, as their summaries count them.</param>
/// <param name="levelCancels">
/// Whether adding a constant to the predictor changes nothing. There is then a column of ones after the real columns,
/// so that they are centred as usual, and it is left out of the result.
/// </param>
internal sealed class FixedColumns(
    IReadOnlyList<FixedTerm> terms,
    string prefix,
    RowOrder order,
    FittedRows rows,
    bool levelCancels
)
{
    public string Prefix => prefix;

    public RowOrder Order => order;

    /// <summary>The names of the real columns.</summary>
    public string[] Names { get; } = [.. terms.SelectMany(term => term.Names).Select(name => prefix + name)];

    /// <summary>Whether each real column holds only zeros and ones, as a factor's level does.</summary>
    public bool[] IsLevel { get; } = [.. terms.SelectMany(term => term.Names.Select(_ => term.Slot.Values.IsEmpty))];

    /// <summary>How many observations each row of the order stands for.</summary>
    public double[] Counts => field ??= rows.Weights.IsEmpty ? order.Counts : order.Sum(rows.Weights.Span);

    /// <summary>Their total, in every shard.</summary>
    public double Observations => rows.Weights.IsEmpty ? order.Observations : rows.Beside(default).Count();

    /// <summary>The <see cref="CovariateScale.Stretch"/> of the numbers in each real column.</summary>
    public double[] Stretches => field ??= OfNumbers(CovariateScale.Stretch);

    /// <summary>Whether the numbers in each real column take more than two values.</summary>
    public bool[] HasManyValues => field ??= OfNumbers(CovariateScale.HasManyValues);

    /// <summary>The number of real columns.</summary>
    public int Count => Names.Length;

    /// <summary>Their number, with any column of ones that was added.</summary>
    public int Width => levelCancels ? Count + 1 : Count;

    /// <summary>The column of ones, or −1.</summary>
    public int Intercept => levelCancels ? Count : Array.IndexOf(Names, prefix + FixedTerm.InterceptName);

    /// <summary>Each term's arranged slot and its number of columns.</summary>
    public List<(Slot Slot, int Columns)> Arrange()
    {
        List<(Slot Slot, int Columns)> arranged = levelCancels ? [(new Slot(Count), 1)] : [];
        int first = 0;
        foreach (FixedTerm term in terms)
        {
            arranged.Add((order.Arrange(term.Slot).Shift(first), term.Names.Count));
            first += term.Names.Count;
        }

        return arranged;
    }

    /// <summary>The combination of the coefficients that is just one of them.</summary>
    public double[] Unit(int column)
    {
        double[] unit = new double[Width];
        unit[column] = 1;
        return unit;
    }

    /// <summary>A summary of each term's numbers, once for each of its columns.</summary>
    private T[] OfNumbers<T>(Func<NumberColumn, T> summarise) =>
        [.. terms.SelectMany(term => Enumerable.Repeat(summarise(rows.Beside(term.Slot.Values)), term.Names.Count))];
}
