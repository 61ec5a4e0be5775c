namespace Elgm.Models;

/// <summary>The priors of a predictor's fixed effects where the user gives none.</summary>
/// <param name="columns">The columns.</param>
/// <param name="basis">Their cross-products.</param>
/// <param name="rows">The number of rows in those.</param>
/// <param name="scale">The predictor's scale.</param>
internal sealed class DefaultCoefficientPriors(
    FixedColumns columns,
    FixedBasis basis,
    double rows,
    PredictorScale scale
)
{
    // A default prior's sd, in units of what a single observation would leave unknown. On the logit scale it lets one
    // sd of a covariate move a probability from 0.5 to 0.92, and a factor's level move it to 0.99.
    private const double SlopeWidth = 2.5;
    private const double LevelWidth = 5;
    private const double InterceptWidth = 5;

    private readonly int _intercept = columns.Intercept;

    /// <summary>Without an intercept the slopes must carry the response's level too.</summary>
    private double Spread => _intercept >= 0 ? scale.Spread : double.Hypot(scale.Spread, scale.Centre);

    /// <summary>The intercept's prior is on the predictor at the columns' means.</summary>
    public ParameterPrior OfColumn(int j)
    {
        string name = columns.Names[j];
        if (j != _intercept)
            return new(name, Prior.Normal(0, Wording.Round(Width(j) * Spread)), isDefault: true);

        double steepness = Enumerable.Range(0, columns.Count).Max(Steepness);
        double sd = Wording.Round(InterceptWidth * steepness * Spread + scale.Doubt);
        return new(name, Prior.Normal(RoundTo(scale.Centre, Spread), sd), isDefault: true, columns.Count > 1);
    }

    /// <summary>A threshold's prior is on τ − x̄ᵀβ.</summary>
    public ParameterPrior OfThreshold(string name, double start) =>
        new(name, Prior.Normal(RoundTo(start, 1), InterceptWidth), isDefault: true, isCentred: columns.Count > 0);

    /// <summary>
    /// A value without the digits that are far below <paramref name="spread"/>, so that it prints briefly.
    /// </summary>
    private static double RoundTo(double value, double spread)
    {
        double power = Math.Floor(Math.Log10(spread)) - 3;
        double unit = Math.Pow(10, Math.Abs(power));
        double rounded = power < 0 ? Math.Round(value * unit) / unit : Math.Round(value / unit) * unit;

        // Adding zero turns −0 into 0.
        return rounded + 0.0;
    }

    private double Steepness(int j) => scale.Steepness != 1 && columns.HasManyValues[j] ? scale.Steepness : 1;

    /// <summary>
    /// A slope's sd follows √(n (XᵀX)⁻¹ⱼⱼ), which is 1/sd(x) for a covariate unrelated to the others and grows as it
    /// should with collinearity, as for a main effect beside its interaction with the year. So it does not depend on
    /// any column's units. A long tail does not count towards sd(x), since the effect may lie within the bulk.
    /// </summary>
    private double Width(int j)
    {
        double meanSquare = basis.Gram[j, j] / rows;
        double unit = Math.Sqrt(rows * basis.InverseGramDiagonal[j]);
        bool isAliased = double.IsNaN(unit);
        if (isAliased)
            return columns.IsLevel[j] || meanSquare == 0 ? LevelWidth : LevelWidth / Math.Sqrt(meanSquare);
        if (!columns.IsLevel[j])
            return SlopeWidth * unit * columns.Stretches[j] * Steepness(j);

        double variance = _intercept >= 0 ? meanSquare * (1 - meanSquare) : meanSquare;
        return LevelWidth * unit * Math.Sqrt(variance);
    }
}
