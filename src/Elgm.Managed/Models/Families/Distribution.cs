using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The part of a log density that has no η in it, with its gradient in the distribution's own parameters.
/// </summary>
internal delegate (double Value, double[] Gradient) Normaliser(double y);

/// <summary>
/// The distribution of independent observations. Its density is recorded once, and from that come its derivatives, its
/// SIMD loop, case weights, censoring, and a predictor for any positive parameter. A family needs only
/// <see cref="Scale"/>, <see cref="LogDensity"/> and <see cref="Draw"/>.
/// </summary>
internal abstract class Distribution(string name, ResponseForm form, params Link[] links)
    : FamilyKind(name, form, links)
{
    protected const double LogRootTau = 0.91893853320467274;

    /// <summary>Whether <see cref="Mean"/> is g⁻¹(η), whose posterior then needs no draws.</summary>
    public virtual bool MeanIsInverseLink => true;

    /// <summary>Whether it has a density, so that two observations are never equal by chance.</summary>
    public virtual bool IsContinuous => Form == ResponseForm.Censorable;

    /// <summary>Whether a larger η gives a smaller response, as a larger hazard does.</summary>
    public virtual bool FallsWithPredictor => false;

    /// <summary>Whether an area's mean is the sum of its cells' means, and not their average.</summary>
    public virtual bool SumsOverCells => false;

    /// <summary>
    /// Whether some function of the response is normal about η, with the only parameter as its sd. That makes the
    /// Laplace approximation exact.
    /// </summary>
    public virtual bool IsQuadratic => false;

    /// <summary>For a censorable response, the lower end of its support.</summary>
    public virtual double Floor => 0;

    /// <summary>What is left of the log density where that cannot be written as a formula; null for nothing.</summary>
    public virtual Func<double[], Normaliser>? NormaliserAt => null;

    public override Likelihood Observe(Family family, Response[] columns) =>
        Form == ResponseForm.Censorable && columns.Length > 1
            ? RowLikelihood.Of(family, Censoring.OfEvents(columns, Floor))
            : RowLikelihood.Of(family, columns);

    /// <summary>Refuses a response outside the support, and gives any warnings.</summary>
    public virtual string[] Check(Response[] y) => [];

    /// <summary>Each predictor's name and link.</summary>
    public virtual (string Name, Link Link)[] Predictors(ResponseData data) => [("", data.Link), .. Further];

    /// <summary>Fixed effects of its own; null for none.</summary>
    public virtual Thresholds? ThresholdsOf(ResponseData data) => null;

    /// <summary>Where a predictor lies without its offset, which may be empty, and how far it may range.</summary>
    public abstract PredictorScale Scale(ResponseData data, int predictor, ReadOnlySpan<double> offset);

    /// <summary>Its own parameters with their default priors, given the scale of the first predictor.</summary>
    public virtual Hyperparameter[] Parameters(ResponseData data, PredictorScale scale) => [];

    /// <inheritdoc cref="Likelihood.BoundingResponses"/>
    public virtual PredictorBounds? BoundingResponses(Response[] y, RowOrder order) => null;

    /// <summary>The log density, less what <see cref="NormaliserAt"/> gives.</summary>
    public abstract Recorded LogDensity(Row<Recorded> row);

    /// <summary>log P(Y &gt; y), for a censorable response.</summary>
    public virtual Recorded LogSurvival(Row<Recorded> row) => throw new NotSupportedException();

    public virtual double Mean(Row<double> row) => row.Link.ToMean(row.Eta[0]);

    /// <summary>A new observation: a value of the response's first column.</summary>
    public abstract double Draw(Row<double> row, RandomStream random);

    /// <summary>An observed value as <see cref="Draw"/> would give it.</summary>
    public virtual double AsDrawn(double y) => y;

    /// <summary>Whether <see cref="ClosedForm"/> serves under this link.</summary>
    public virtual bool HasClosedForm(Link link) => false;

    /// <summary>
    /// The density with its derivatives written out, over sufficient statistics. Merged rows need not agree in y.
    /// </summary>
    public virtual RowDensities ClosedForm(Link link, Response[] y, RowOrder order) =>
        throw new NotSupportedException();
}
