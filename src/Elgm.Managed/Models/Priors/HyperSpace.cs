using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The unconstrained coordinates θ of the hyperparameters that are not fixed, with their prior. Coordinate j belongs to
/// hyperparameter <c>Free[j]</c> and is an increasing function of it alone, except within a
/// <see cref="CorrelationChart"/> or a <see cref="GroupCentre"/>.
/// </summary>
internal sealed class HyperSpace
{
    /// <summary>The surrogate's own work grows as d³, and at this size takes longer than most models' evaluations.</summary>
    public const int MostDimensions = 100;

    private readonly Prior[] _priors;
    private readonly Transform[] _transforms;
    private readonly List<CorrelationChart> _charts = [];
    private readonly GroupCentre[] _centres;

    /// <param name="all">Every hyperparameter of the model, with its prior in place.</param>
    public HyperSpace(IReadOnlyList<Hyperparameter> all)
    {
        All = all;
        _centres = GroupCentre.AllOf(all);
        Free = [.. Enumerable.Range(0, all.Count).Where(h => !all[h].Prior.IsFixed)];
        _priors = [.. Free.Select(h => all[h].Prior)];
        for (int j = 0; j < Free.Length; j++)
        {
            if (all[Free[j]].MatrixOrder == 0)
                continue;
            var chart = new CorrelationChart(j, all[Free[j]].MatrixOrder);
            chart.PartialPriors(_priors[j].Arguments[0]).CopyTo(_priors, j);
            _charts.Add(chart);
            j += chart.Count - 1;
        }

        _transforms = [.. Free.Select((h, j) => all[h].TransformOnto(_priors[j].Support))];
    }

    public IReadOnlyList<Hyperparameter> All { get; }

    public int[] Free { get; }

    public int Dimension => Free.Length;

    public string NameOf(int coordinate) => All[Free[coordinate]].Name;

    /// <summary>A coordinate's map onto its prior's support.</summary>
    public Transform TransformOf(int coordinate) => _transforms[coordinate];

    /// <summary>Whether a coordinate maps straight to its hyperparameter.</summary>
    public bool IsDirect(int coordinate) =>
        !IsAtMeans(coordinate) && _charts.TrueForAll(chart => !chart.IsPartial(coordinate));

    /// <summary>Whether a coordinate, with its prior, is at a group's covariates' means, and its hyperparameter at zero.</summary>
    public bool IsAtMeans(int coordinate) => Array.Exists(_centres, centre => centre.Moves(Free[coordinate]));

    /// <summary>
    /// A direct coordinate whose prior is this one's hyperparameter's. Under LKJ, every correlation of a matrix has the
    /// same.
    /// </summary>
    public int WithSamePrior(int coordinate) => _charts.Find(chart => chart.IsPartial(coordinate))?.First ?? coordinate;

    /// <summary>Each hyperparameter's own start or, if its prior excludes that, the middle of the prior's support.</summary>
    public double[] Start()
    {
        double StartOf(int j)
        {
            double start = All[Free[j]].Start;
            return _priors[j].Support.Contains(start) ? _transforms[j].ToTheta(start) : 0;
        }

        return SmallMatrix.Vector(Dimension, StartOf);
    }

    /// <summary>The natural value of each free hyperparameter.</summary>
    public double[] FreeValues(double[] theta) => FreeAmong(Values(theta));

    /// <summary>Every hyperparameter's natural value, the fixed ones too.</summary>
    public double[] Values(double[] theta)
    {
        double[] values = ValuesAtMeans(theta);
        foreach (GroupCentre centre in _centres)
            centre.ToZero(values);
        return values;
    }

    /// <summary>The inverse of <see cref="Values"/>.</summary>
    public double[] ToTheta(double[] values)
    {
        double[] atMeans = [.. values];
        foreach (GroupCentre centre in _centres)
            centre.ToMeans(atMeans);

        double[] free = FreeAmong(atMeans);
        foreach (CorrelationChart chart in _charts)
            chart.ToPartial(free);
        return SmallMatrix.Vector(Dimension, j => _transforms[j].ToTheta(free[j]));
    }

    /// <summary>Entry (i, j) is the derivative of hyperparameter <c>Free[i]</c> in θⱼ.</summary>
    public double[,] Jacobian(double[] theta)
    {
        Mapped[] mapped = [.. theta.Select((value, j) => _transforms[j].Map(value))];
        double[,] jacobian = SmallMatrix.Identity(Dimension);
        foreach (CorrelationChart chart in _charts)
            chart.Differentiate([.. mapped.Select(point => point.Value)], jacobian);
        foreach (GroupCentre centre in _centres)
            centre.Differentiate(ValuesAtMeans(theta), Free, jacobian);
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
                jacobian[i, j] *= mapped[j].Slope;
        }

        return jacobian;
    }

    /// <summary>A function's gradient in θ, from its gradient in every hyperparameter.</summary>
    public double[] GradientInTheta(double[] theta, double[] natural)
    {
        double[,] jacobian = Jacobian(theta);
        double[] gradient = new double[Dimension];
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j < Dimension; j++)
                gradient[j] += natural[Free[i]] * jacobian[i, j];
        }

        return gradient;
    }

    /// <summary>log π(θ) and its gradient. It is not finite where θ is so far out that a value rounds to its limit.</summary>
    public (double Value, double[] Gradient) LogPrior(double[] theta)
    {
        double total = 0;
        double[] gradient = new double[Dimension];
        for (int j = 0; j < Dimension; j++)
        {
            Mapped point = _transforms[j].Map(theta[j]);
            (double value, double slope) = _priors[j].LogDensity(point.Value);
            total += value + point.LogSlope;
            gradient[j] = slope * point.Slope + point.LogSlopeDerivative;
        }

        return (total, gradient);
    }

    /// <summary>The log prior of one coordinate alone.</summary>
    public double LogPriorOf(int coordinate, double theta)
    {
        Mapped point = _transforms[coordinate].Map(theta);
        return _priors[coordinate].LogDensity(point.Value).Value + point.LogSlope;
    }

    /// <summary>Whether a positive hyperparameter's prior falls too slowly to have a variance, as a range's does.</summary>
    public bool HasHeavyPrior(int coordinate)
    {
        double far = Start()[coordinate] + 12;
        double fall = LogPriorOf(coordinate, far) - LogPriorOf(coordinate, far + 1);
        return _transforms[coordinate].IsExponential && fall < 2.01;
    }

    /// <summary>The free hyperparameters at θ, for a message.</summary>
    public string Describe(double[] theta) =>
        Wording.List(FreeValues(theta).Select((value, j) => $"{NameOf(j)} = {Wording.Rounded(value)}"));

    private double[] FreeAmong(double[] values) => Array.ConvertAll(Free, h => values[h]);

    private double[] ValuesAtMeans(double[] theta)
    {
        double[] free = SmallMatrix.Vector(Dimension, j => _transforms[j].ValueAt(theta[j]));
        foreach (CorrelationChart chart in _charts)
            chart.FromPartial(free);

        double[] values = new double[All.Count];
        int next = 0;
        for (int h = 0; h < values.Length; h++)
            values[h] = All[h].Prior.IsFixed ? All[h].Prior.Arguments[0] : free[next++];
        return values;
    }
}
