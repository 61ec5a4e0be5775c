using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A term's prior at given hyperparameters, for one thread. It is all managed, so it needs no disposing.
/// </summary>
internal sealed class PriorGaussian
{
    private readonly SymmetricPattern _pattern;
    private readonly IFactor _factor;
    private double[]? _covariance;

    /// <param name="prior">One with no flat direction, and a mean of zero.</param>
    /// <param name="hyperparameters">Its own.</param>
    /// <param name="backend">Only its vector width is used.</param>
    /// <param name="pairs">Entries outside Q for which <see cref="Covariance"/> will be asked.</param>
    public PriorGaussian(LatentPrior prior, double[] hyperparameters, Backend backend, IEnumerable<(int, int)> pairs)
    {
        PatternBuilder builder = LatentField.Declare([prior]);
        var managed = Backend.Managed(backend.Simd);
        foreach ((int i, int j) in pairs)
            builder.Add(i, j);
        _pattern = builder.Build();
        var field = new LatentField([(prior, hyperparameters.Length)], _pattern);
        using LatentField.Precision precision = field.NewPrecision(managed);
        double[] matrix = new double[_pattern.Count];
        precision.Set(hyperparameters);
        precision.Expand(field.Mean, new double[prior.Size], matrix);
        _factor = ConstrainedFactor.Of(managed.Analyse(_pattern), _pattern, field.Constraints);
        if (!_factor.TryFactor(matrix))
            throw new FitException("a latent term's prior is not positive definite");
    }

    public double Covariance(int i, int j)
    {
        if (_covariance is null)
            _factor.SelectedInverse(_covariance = new double[_pattern.Count]);
        return _covariance[_pattern.PositionOf(i, j)];
    }

    public double[] Draw(Func<double> normal)
    {
        double[] draw = SmallMatrix.Vector(_factor.Normals, _ => normal());
        _factor.Colour(draw);
        return draw[.._pattern.Size];
    }
}
