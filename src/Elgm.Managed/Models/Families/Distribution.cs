using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One observation, as a distribution sees it.</summary>
/// <param name="Link">The link of the first predictor.</param>
/// <param name="Eta">The first predictor, and then the family's further ones.</param>
/// <param name="Y">The response's columns. For a draw, the number of trials.</param>
/// <param name="Own">The distribution's own parameters, whether they are hyperparameters or have predictors.</param>
internal readonly record struct Row<T>(Link Link, T[] Eta, T[] Y, T[] Own);

/// <summary>The part of a log density that has no η in it, with its gradient in the distribution's own parameters.</summary>
internal delegate (double Value, double[] Gradient) Normaliser(double y);

/// <summary>
/// The distribution of independent observations. Its density is recorded once, and from that come its derivatives, its
/// SIMD loop, case weights, censoring, and a predictor for any positive parameter.
/// </summary>
internal abstract class Distribution(string name, ResponseForm form, params Link[] links)
    : FamilyKind(name, form, links)
{
    protected const double LogRootTau = 0.91893853320467274;

    /// <summary>Whether <see cref="Mean"/> is g⁻¹(η), whose posterior then needs no draws.</summary>
    public virtual bool MeanIsInverseLink => true;

    /// <summary>Whether <see cref="ClosedForm"/> serves for plain rows.</summary>
    public virtual bool HasClosedForm => false;

    /// <summary>For a censorable response, the lower end of its support.</summary>
    public virtual double Floor => 0;

    public override Likelihood Observe(Family family, Response[] columns) =>
        Form == ResponseForm.Censorable && columns.Length > 1
            ? new RowLikelihood(family, this, Censoring.OfEvents(columns, Floor))
            : new RowLikelihood(family, this, columns);

    /// <summary>Refuses a response outside the support, and gives any warnings.</summary>
    public virtual string[] Check(Response[] y) => [];

    /// <summary>Where a predictor lies without its offset, which may be empty, and how far it may range.</summary>
    public abstract PredictorScale Scale(Link link, int predictor, Response[] y, ReadOnlySpan<double> offset);

    /// <summary>Its own parameters, with their default priors.</summary>
    public virtual Hyperparameter[] Parameters(Response[] y, PredictorScale scale) => [];

    /// <summary>The log density, less what <see cref="NormaliserAt"/> gives.</summary>
    public abstract Recorded LogDensity(Row<Recorded> row);

    /// <summary>What is left of the log density where that cannot be written as a formula; null for nothing.</summary>
    public virtual Func<double[], Normaliser>? NormaliserAt => null;

    /// <summary>log P(Y &gt; y), for a censorable response.</summary>
    public virtual Recorded LogSurvival(Row<Recorded> row) => throw new NotSupportedException();

    public virtual double Mean(Row<double> row) => row.Link.ToMean(row.Eta[0]);

    /// <summary>A new observation: a value of the response's first column.</summary>
    public abstract double Draw(Row<double> row, RandomStream random);

    /// <summary>The density with its derivatives written out, over sufficient statistics. Merged rows need not agree in y.</summary>
    public virtual RowDensities ClosedForm(Link link, Response[] y, RowOrder order) =>
        throw new NotSupportedException();

    /// <inheritdoc cref="Likelihood.BoundingResponses"/>
    public virtual (double[] FromBelow, double[] FromAbove)? BoundingResponses(Response[] y, RowOrder order) => null;
}
