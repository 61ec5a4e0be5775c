namespace Elgm.Models;

/// <summary>One thread's values for a block of rows, by predictor a or by pair of predictors.</summary>
internal sealed class RowBuffers(int predictors)
{
    /// <summary>
    /// The pairs (a, b), b ≤ a, that index <see cref="Curvature"/> and <see cref="Variance"/>; (a, a) is pair a.
    /// </summary>
    public (int A, int B)[] Pairs { get; } = PairsOf(predictors);

    /// <summary>In: η, finite past the block's rows too.</summary>
    public double[][] Eta { get; } = New(predictors);

    /// <summary>In, for a contraction: S, folded.</summary>
    public double[][] Variance { get; } = New(predictors * (predictors + 1) / 2);

    /// <summary>Each row's own value.</summary>
    public double[] Value { get; } = new double[RowOrder.BlockRows];

    public double[][] Score { get; } = New(predictors);

    public double[][] Curvature { get; } = New(predictors * (predictors + 1) / 2);

    public double[][] Skew { get; } = New(predictors);

    /// <summary>Whatever a density wants to keep from block to block.</summary>
    public Dictionary<Type, object> Workspaces { get; } = [];

    public static (int A, int B)[] PairsOf(int predictors) =>
        [.. Enumerable.Range(0, predictors).Select(a => (a, a)), .. CorrelationChart.Entries(predictors)];

    /// <summary>Some buffers, each with a value per row of a block.</summary>
    public static double[][] New(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => new double[RowOrder.BlockRows])];
}
