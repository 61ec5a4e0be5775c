namespace Elgm.Models;

/// <summary>An entry in the catalogue of families. Most are a <see cref="Distribution"/>.</summary>
/// <param name="name">What the command calls it.</param>
/// <param name="form">What its response looks like.</param>
/// <param name="links">Its links, the usual one first.</param>
internal abstract class FamilyKind(string name, ResponseForm form, params Link[] links)
{
    public string Name => name;

    public ResponseForm Form => form;

    public Link[] Links => links;

    /// <summary>The predictors after the first that it always has.</summary>
    public virtual (string Name, Link Link)[] Further => [];

    /// <summary>Whether it compares rows within strata.</summary>
    public virtual bool IsStratified => false;

    /// <summary>Whether its rows are independent, and its default priors come from sums over them.</summary>
    public virtual bool CanBeSharded => !IsStratified && form is not (ResponseForm.Levels or ResponseForm.Ordered);

    /// <summary>Whether adding a constant to the predictor changes nothing, so that it has no use for an intercept.</summary>
    public bool LevelCancels => IsStratified || form == ResponseForm.Ordered;

    public abstract Likelihood Observe(Family family, Response[] columns);
}

/// <summary>A partial likelihood, in which a row has no distribution of its own.</summary>
internal sealed class StratifiedKind(string name, ResponseForm form, Func<Family, Response[], Likelihood> observe)
    : FamilyKind(name, form, Link.Log)
{
    public override bool IsStratified => true;

    public override Likelihood Observe(Family family, Response[] columns) => observe(family, columns);
}

/// <summary>What a family's response looks like.</summary>
internal enum ResponseForm
{
    /// <summary>A numeric column.</summary>
    Number,

    /// <summary>0 and 1, or a factor with two levels.</summary>
    Binary,

    /// <summary>Successes and failures, or else as <see cref="Binary"/>.</summary>
    Trials,

    /// <summary>One or two times, and whether there was an event.</summary>
    Survival,

    /// <summary>A number that may be censored: as <see cref="Number"/> or <see cref="Survival"/>, or an interval.</summary>
    Censorable,

    /// <summary>A factor.</summary>
    Levels,

    /// <summary>A factor whose levels have an order.</summary>
    Ordered,

    /// <summary>Any number of numeric columns.</summary>
    Columns,
}
