using Elgm.Models;
using Elgm.Numerics;

namespace Elgm;

/// <summary>One of a model's predictors: the sum of some terms.</summary>
/// <param name="name">
/// One of <see cref="Family.FurtherPredictors"/>, a parameter such as <c>sigma</c>, or a multinomial level; empty for
/// the first predictor.
/// </param>
/// <param name="terms">Its terms.</param>
public sealed class Predictor(string name, params IEnumerable<Term> terms)
{
    /// <summary>The first predictor, which has no name.</summary>
    public Predictor(params IEnumerable<Term> terms)
        : this("", terms) { }

    /// <summary>Its name; empty for the first predictor.</summary>
    public string Name => name;

    internal IReadOnlyList<Term> Terms { get; } = [.. terms];

    /// <summary>The sum of its offsets; empty for none.</summary>
    internal ReadOnlyMemory<double> SumOffsets()
    {
        OffsetTerm[] offsets = [.. Terms.OfType<OffsetTerm>()];
        if (offsets.Length < 2)
            return offsets.FirstOrDefault()?.Values ?? default;

        double[] sum = offsets[0].Values.ToArray();
        foreach (OffsetTerm offset in offsets[1..])
            sum = sum.Plus(1, offset.Values.ToArray());
        return sum;
    }
}
