using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>What the families of counts under a log link share.</summary>
internal abstract class CountLikelihood : RowLikelihood
{
    protected CountLikelihood(Family family, Response y)
        : base(family, y.Rows)
    {
        Warnings = y.RequireCounts();
        (Y, Tally) = (y.Values, y.Tally());
        LogFactorials = Tally.Sum(entry => entry.Count * MathNet.Numerics.SpecialFunctions.GammaLn(entry.Value + 1));
    }

    public ReadOnlyMemory<double> Y { get; }

    /// <summary>Each distinct count and how often it occurs.</summary>
    protected (double Value, int Count)[] Tally { get; }

    /// <summary>Σ log y!.</summary>
    protected double LogFactorials { get; }

    internal override PredictorScale Scale(int predictor, ReadOnlySpan<double> offset) => PredictorScale.OfCounts(Y.Span, offset);

    internal override (double[] FromBelow, double[] FromAbove)? Resistance(RowOrder order) => (order.Sum(Y.Span), order.Counts);
}
