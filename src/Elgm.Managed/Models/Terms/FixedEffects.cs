using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A predictor's fixed effects β in one fit: their priors, and their basis w = T⁻¹β in the latent field.</summary>
internal sealed class FixedEffects
{
    // A default prior's sd, in units of what a single observation would leave unknown. On the logit scale it lets one
    // sd of a covariate move a probability from 0.5 to 0.92, and a factor's level move it to 0.99.
    private const double SlopeWidth = 2.5,
        LevelWidth = 5,
        InterceptWidth = 5;

    // Row j of T, by its non-zeros.
    private readonly (int Column, double Weight)[][] _rows;
    private readonly (int Column, double[] Weights)[] _steps;

    /// <param name="terms">The predictor's fixed terms.</param>
    /// <param name="prefix">What their names start with.</param>
    /// <param name="order">The rows.</param>
    /// <param name="choices">The user's priors.</param>
    /// <param name="scale">The predictor's scale.</param>
    /// <param name="levelCancels">
    /// Whether adding a constant to the predictor changes nothing. The basis then has an intercept after the real
    /// columns, so that they are centred as usual, and it is left out of the result.
    /// </param>
    /// <param name="thresholds">Effects of the likelihood's that follow these and take up that intercept; null for none.</param>
    /// <param name="simd">The vector width.</param>
    public FixedEffects(
        IReadOnlyList<FixedTerm> terms,
        string prefix,
        RowOrder order,
        PriorChoices choices,
        PredictorScale scale,
        bool levelCancels,
        Thresholds? thresholds,
        Simd simd
    )
    {
        Names = [.. terms.SelectMany(term => term.Names).Select(name => prefix + name)];
        int size = Names.Length,
            intercept = levelCancels ? size : Array.IndexOf(Names, prefix + FixedTerm.InterceptName);
        var arranged = new List<(Slot Slot, int Columns)>();
        foreach (FixedTerm term in terms)
            arranged.Add((order.Arrange(term.Slot).Shift(arranged.Sum(earlier => earlier.Columns)), term.Names.Count));
        var basis = new FixedBasis(order, levelCancels ? [(new Slot(size), 1), .. arranged] : arranged, simd);
        if (
            Array.FindIndex(SmallMatrix.Vector(size, j => basis.Gram[j, j]), squares =>
                squares is not (0 or (> 1e-200 and < 1e200))
            )
            is var extreme
                and >= 0
        )
            throw new InputException($"the values of '{Names[extreme]}' are too extreme to square; change its units");

        double n = order.Observations;
        bool[] isLevel = [.. terms.SelectMany(term => term.Names.Select(_ => term.Slot.Values.IsEmpty))];
        Priors =
        [
            .. Names.Select(
                (name, j) =>
                    choices.ForCoefficient(name) is { } chosen
                        ? new ParameterPrior(name, chosen, isDefault: false)
                        : new ParameterPrior(
                            name,
                            Default(basis, j, intercept, isLevel[j], n, scale),
                            isDefault: true,
                            j == intercept && size > 1
                        )
            ),
        ];

        // Each prior says that rᵀβ is standard normal about a known mean, with r = eⱼ / sd but for a centred intercept.
        double[] mean = SmallMatrix.Vector(basis.Size, j => j < size ? Priors[j].Prior.Arguments[0] : 0),
            sd = [.. Priors.Select(entry => entry.Prior.Arguments[1])];
        double[][] rows = [.. Names.Select((_, j) => SmallMatrix.Vector(basis.Size, k => k == j ? 1 / sd[j] : 0))];
        if (Array.Exists(Priors, prior => prior.IsCentred))
        {
            double[] averages = SmallMatrix.Vector(size, k => basis.Gram[intercept, k] / n);
            rows[intercept] = [.. averages.Select(average => average / sd[intercept])];
            mean[intercept] -= Enumerable.Range(0, size).Sum(k => k == intercept ? 0 : averages[k] * mean[k]);
        }

        basis.Balance(rows, 1 / (scale.Spread * scale.Spread));
        (rows, mean) = ([.. rows.Select(row => basis.Transform(row)[..size])], basis.FromCoefficients(mean)[..size]);
        Start = basis.FromCoefficients(SmallMatrix.Vector(basis.Size, j => j == intercept ? scale.Centre : 0))[..size];
        (Slots, Aliased) = (
            [.. basis.Slots.Where(slot => slot.First < size)],
            [.. basis.Aliased.Select(j => Names[j])]
        );
        _steps = [.. basis.Steps.Select(step => (step.Column, step.Weights[..size]))];
        _rows =
        [
            .. Names.Select((_, j) => basis.Transform(basis.Unit(j)).Index().Where(entry => entry.Item != 0).ToArray()),
        ];
        foreach (
            (string name, double start) in (thresholds?.Names ?? []).Zip(thresholds?.Start ?? [], (name, start) =>
                (prefix + name, start - scale.Centre)
            )
        )
        {
            // τ = w − (the intercept that the columns' centring implies). Its default prior is on τ − x̄ᵀβ.
            Prior? chosen = choices.ForCoefficient(name);
            var own = new ParameterPrior(
                name,
                chosen ?? Elgm.Prior.Normal(RoundTo(start, 1), InterceptWidth),
                chosen is null,
                chosen is null && size > 0
            );
            double[] Less(double[] level) =>
                [.. basis.Transform(level)[..size].Select(weight => -weight), .. new double[Names.Length - size], 1];
            double[] row = Less(
                own.IsCentred ? SmallMatrix.Vector(size + 1, k => basis.Gram[size, k] / n) : basis.Unit(size)
            );
            _rows = [.. _rows, [.. Less(basis.Unit(size)).Index().Where(entry => entry.Item != 0)]];
            (rows, mean) = (
                [.. rows, [.. row.Select(weight => weight / own.Prior.Arguments[1])]],
                [.. mean, own.Prior.Arguments[0] - mean.Dot(row)]
            );
            (Names, Priors, Start) = ([.. Names, name], [.. Priors, own], [.. Start, start]);
        }

        Prior = new ConstantPrior(
            SmallMatrix.SumOfSquares(mean.Length, rows),
            -2 * Priors.Sum(own => Math.Log(own.Prior.Arguments[1])),
            mean
        );
    }

    public string[] Names { get; }

    public ParameterPrior[] Priors { get; }

    /// <summary>The names of the columns that are zero or exact combinations of others.</summary>
    public string[] Aliased { get; }

    /// <summary>The arranged slots of XT.</summary>
    public IReadOnlyList<Slot> Slots { get; }

    /// <summary>The prior of w.</summary>
    public LatentPrior Prior { get; }

    /// <summary>A w at which the predictor is about the response's average.</summary>
    public double[] Start { get; }

    /// <summary>Replaces w by β = Tw, in a vector that starts with these effects.</summary>
    public void ToCoefficients(Span<double> latent)
    {
        double[] w = latent[.._rows.Length].ToArray();
        for (int j = 0; j < _rows.Length; j++)
        {
            latent[j] = 0;
            foreach ((int column, double weight) in _rows[j])
                latent[j] += weight * w[column];
        }
    }

    /// <summary>The slots of XT, given the arranged slots of X at other rows.</summary>
    public List<Slot> InBasis(RowOrder order, List<Slot> slots, BlockScratch scratch)
    {
        foreach ((int column, double[] weights) in _steps)
            FixedBasis.Replace(order, slots, column, weights, scratch, 0);
        return slots;
    }

    /// <summary>The variance of βⱼ, from the covariance of w.</summary>
    public double Variance(int j, Func<int, int, double> covariance) =>
        _rows[j].Sum(a => _rows[j].Sum(b => a.Weight * b.Weight * covariance(a.Column, b.Column)));

    /// <summary>
    /// A slope's sd follows √(n (XᵀX)⁻¹ⱼⱼ), which is 1/sd(x) for a covariate unrelated to the others and grows as it
    /// should with collinearity, as for a main effect beside its interaction with the year. So it does not depend on
    /// any column's units. The intercept's prior is on the predictor at the columns' means.
    /// </summary>
    private static Prior Default(FixedBasis basis, int j, int intercept, bool isLevel, double n, PredictorScale scale)
    {
        // Without an intercept the slopes must carry the response's level too.
        double spread = intercept >= 0 ? scale.Spread : double.Hypot(scale.Spread, scale.Centre);
        if (j == intercept)
            return Elgm.Prior.Normal(
                RoundTo(scale.Centre, spread),
                Wording.Round(InterceptWidth * spread + scale.Doubt)
            );

        double meanSquare = basis.Gram[j, j] / n,
            unit = Math.Sqrt(n * basis.InverseGramDiagonal[j]);
        double levelVariance = intercept >= 0 ? meanSquare * (1 - meanSquare) : meanSquare;
        double width =
            double.IsNaN(unit) ? LevelWidth / (isLevel || meanSquare == 0 ? 1 : Math.Sqrt(meanSquare))
            : isLevel ? LevelWidth * unit * Math.Sqrt(levelVariance)
            : SlopeWidth * unit;
        return Elgm.Prior.Normal(0, Wording.Round(width * spread));
    }

    /// <summary>A value without the digits that are far below <paramref name="spread"/>, so that it prints briefly.</summary>
    private static double RoundTo(double value, double spread)
    {
        double power = Math.Floor(Math.Log10(spread)) - 3,
            unit = Math.Pow(10, Math.Abs(power));
        return (power < 0 ? Math.Round(value * unit) / unit : Math.Round(value / unit) * unit) + 0.0;
    }

    /// <summary>A dense Q with no hyperparameters. Every pair is an entry, so Σ is known on all of them.</summary>
    private sealed class ConstantPrior(double[,] precision, double logDeterminant, double[] mean)
        : LatentPrior(mean.Length, AllEntries(mean.Length), mean)
    {
        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            for (int e = 0; e < Entries.Length; e++)
                destination[e] = precision[Entries[e].Row, Entries[e].Column];
            return logDeterminant;
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination) =>
            throw new ArgumentOutOfRangeException(nameof(which));
    }
}
