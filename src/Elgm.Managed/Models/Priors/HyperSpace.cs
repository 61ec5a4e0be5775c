using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The unconstrained coordinates θ of the hyperparameters that are not fixed, with their prior. Coordinate j belongs to
/// hyperparameter <c>Free[j]</c> and is an increasing function of it alone, except within a
/// <see cref="CorrelationChart"/>.
/// </summary>
internal sealed class HyperSpace
{
    /// <summary>The densities of d hyperparameters take some 25 d² Laplace approximations, and 40,000 is enough.</summary>
    public const int MostDimensions = 40;

    private readonly Prior[] _priors;
    private readonly Transform[] _transforms;
    private readonly CorrelationChart[] _charts;
    private Func<double[], (double Value, double[] Gradient)>? _tilt;

    /// <param name="all">Every hyperparameter of the model, with its prior in place.</param>
    /// <param name="leading">A hyperparameter that must have a coordinate to itself.</param>
    public HyperSpace(IReadOnlyList<Hyperparameter> all, int leading = -1)
    {
        All = all;
        Free = [.. Enumerable.Range(0, all.Count).Where(h => !all[h].Prior.IsFixed)];
        _priors = [.. Free.Select(h => all[h].Prior)];
        var charts = new List<CorrelationChart>();
        for (int j = 0; j < Free.Length; j++)
        {
            if (all[Free[j]].MatrixOrder == 0)
                continue;
            var chart = new CorrelationChart(j, all[Free[j]].MatrixOrder, leading - Free[j]);
            chart.PartialPriors(_priors[j].Arguments[0]).CopyTo(_priors, j);
            charts.Add(chart);
            j += chart.Count - 1;
        }

        _charts = [.. charts];
        _transforms = [.. Free.Select((h, j) => all[h].TransformOnto(_priors[j].Support))];
    }

    public IReadOnlyList<Hyperparameter> All { get; }

    public int[] Free { get; }

    public int Dimension => Free.Length;

    public string NameOf(int coordinate) => All[Free[coordinate]].Name;

    /// <summary>A coordinate's map onto its prior's support.</summary>
    public Transform TransformOf(int coordinate) => _transforms[coordinate];

    /// <summary>Whether a coordinate maps straight to its hyperparameter, and not to a partial correlation.</summary>
    public bool IsDirect(int coordinate) => Array.TrueForAll(_charts, chart => !chart.IsPartial(coordinate));

    /// <summary>Each hyperparameter's own start or, if its prior excludes that, the middle of the prior's support.</summary>
    public double[] Start() =>
        SmallMatrix.Vector(Dimension, j =>
            _priors[j].Support.Contains(All[Free[j]].Start) ? _transforms[j].ToTheta(All[Free[j]].Start) : 0
        );

    /// <summary>Every hyperparameter's natural value, the fixed ones too.</summary>
    public double[] Values(double[] theta)
    {
        double[] free = SmallMatrix.Vector(Dimension, j => _transforms[j].Map(theta[j]).Value);
        foreach (CorrelationChart chart in _charts)
            chart.FromPartial(free);
        double[] values =
        [
            .. All.Select(hyperparameter =>
                hyperparameter.Prior.IsFixed ? hyperparameter.Prior.Arguments[0] : double.NaN
            ),
        ];
        for (int j = 0; j < Dimension; j++)
            values[Free[j]] = free[j];
        return values;
    }

    /// <summary>The inverse of <see cref="Values"/>.</summary>
    public double[] ToTheta(double[] values)
    {
        double[] free = [.. Free.Select(h => values[h])];
        foreach (CorrelationChart chart in _charts)
            chart.ToPartial(free);
        return SmallMatrix.Vector(Dimension, j => _transforms[j].ToTheta(free[j]));
    }

    /// <summary>Entry (i, j) is the derivative of hyperparameter <c>Free[i]</c> in θⱼ.</summary>
    public double[,] Jacobian(double[] theta)
    {
        Mapped[] mapped = [.. theta.Select((value, j) => _transforms[j].Map(value))];
        double[,] jacobian = SmallMatrix.Of(Dimension, (i, j) => i == j ? 1 : 0);
        foreach (CorrelationChart chart in _charts)
            chart.Differentiate([.. mapped.Select(point => point.Value)], jacobian);
        return SmallMatrix.Of(Dimension, (i, j) => jacobian[i, j] * mapped[j].Slope);
    }

    /// <summary>log π(θ) and its gradient. It is not finite where θ is so far out that a value rounds to its limit.</summary>
    public (double Value, double[] Gradient) LogPrior(double[] theta)
    {
        (double total, double[] gradient) = _tilt?.Invoke(theta) ?? (0, new double[Dimension]);
        for (int j = 0; j < Dimension; j++)
        {
            Mapped point = _transforms[j].Map(theta[j]);
            (double value, double slope) = _priors[j].LogDensity(point.Value);
            total += value + point.LogSlope;
            gradient[j] += slope * point.Slope + point.LogSlopeDerivative;
        }

        return (total, gradient);
    }

    /// <summary>The log prior of one coordinate alone, without any tilt.</summary>
    public double LogPriorOf(int coordinate, double theta) =>
        _transforms[coordinate].Map(theta) is var point
            ? _priors[coordinate].LogDensity(point.Value).Value + point.LogSlope
            : 0;

    /// <summary>This space with a function of θ added to its log prior.</summary>
    public HyperSpace Tilted(Func<double[], (double Value, double[] Gradient)> tilt) => new(All) { _tilt = tilt };

    /// <summary>The same hyperparameters, in coordinates where one of them has its own to itself.</summary>
    public HyperSpace Turned(int coordinate)
    {
        const double Step = 1e-5;
        var turned = new HyperSpace(All, leading: Free[coordinate]);
        double Tilt(double[] theta) => _tilt!(ToTheta(turned.Values(theta))).Value;
        double Beside(double[] theta, int j, double step) =>
            Tilt(SmallMatrix.Vector(Dimension, i => theta[i] + (i == j ? step : 0)));
        turned._tilt = _tilt is null
            ? null
            : theta =>
                (
                    Tilt(theta),
                    SmallMatrix.Vector(Dimension, j => (Beside(theta, j, Step) - Beside(theta, j, -Step)) / (2 * Step))
                );
        return turned;
    }

    /// <summary>The free hyperparameters at θ, for a message.</summary>
    public string Describe(double[] theta)
    {
        double[] values = Values(theta);
        return Wording.List(Free.Select(h => $"{All[h].Name} = {Wording.Rounded(values[h])}"));
    }
}
