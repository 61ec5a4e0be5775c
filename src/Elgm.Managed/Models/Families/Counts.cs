namespace Elgm.Models;

/// <summary>What the families of counts share.</summary>
internal abstract class Counts(string name) : Distribution(name, ResponseForm.Number, Link.Log)
{
    public override bool SumsOverCells => true;

    public override string[] Check(Response[] y) => y[0].RequireCounts();

    public override PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset) =>
        PredictorScale.OfRate(data, offset, extra: 0.5);

    public override PredictorBounds BoundingResponses(Response[] y, RowOrder order) =>
        new(order.Sum(y[0].Values.Span), order.Counts);

    /// <summary>log P(Y = 0), without cancellation when it is nearly zero.</summary>
    public abstract T LogZero<T>(T logMean, T[] own)
        where T : struct, IReal<T>;

    /// <summary>P(Y = count) / P(Y = count − 1).</summary>
    public abstract double Ratio(Row<double> row, double count);

    /// <summary>Σ log y!.</summary>
    protected static double LogFactorials((double Value, int Count)[] tally) =>
        tally.Sum(entry => entry.Count * MathNet.Numerics.SpecialFunctions.GammaLn(entry.Value + 1));
}
