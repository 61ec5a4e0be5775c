namespace Elgm.Models;

/// <summary>An entry in the <see cref="FamilyCatalogue"/>. Most are a <see cref="Distribution"/>.</summary>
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

    /// <summary>Whether it compares rows within strata, so that a row has no distribution of its own.</summary>
    public virtual bool IsStratified => false;

    /// <summary>Whether <see cref="Ties"/> means anything to it.</summary>
    public virtual bool TakesTies => false;

    /// <summary>Whether its rows are independent, and its default priors come from sums over them.</summary>
    public virtual bool CanBeSharded => !IsStratified;

    /// <summary>
    /// Whether adding a constant to the predictor changes nothing, so that it has no use for an intercept.
    /// </summary>
    public virtual bool LevelCancels => IsStratified;

    /// <summary>The likelihood of a response that has the columns of its <see cref="Form"/>.</summary>
    public abstract Likelihood Observe(Family family, Response[] columns);

    /// <summary>Its link of this name, in any case.</summary>
    public Link LinkNamed(string spelling)
    {
        foreach (Link link in links)
        {
            if (link.Spelling().Equals(spelling, StringComparison.OrdinalIgnoreCase))
                return link;
        }

        string advice = Wording.Suggest(spelling, links.Select(link => link.Spelling()));
        throw new InputException($"the {name} family has no link '{spelling}'; {advice}");
    }
}
