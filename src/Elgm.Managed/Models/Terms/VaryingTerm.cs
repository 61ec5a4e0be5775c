using Elgm.Data;

namespace Elgm.Models;

/// <summary><c>by = x</c>: another term as the coefficient of a covariate.</summary>
internal sealed class VaryingTerm(LatentTerm inner, ReadOnlyMemory<double> x) : LatentTerm(inner.Label, x.Length)
{
    private readonly LatentTerm _inner = inner;
    private readonly ReadOnlyMemory<double> _x = x;

    public LatentTerm Inner => _inner;

    public override IReadOnlyList<EffectSet> Effects => _inner.Effects;

    public override IReadOnlyList<Slot> Slots => field ??= [.. _inner.Slots.Select(slot => slot.Times(_x))];

    public override IEnumerable<string> Warnings => _inner.Warnings;

    public override IEnumerable<string> Notes => _inner.Notes;

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows) =>
        _inner.Hyperparameters(spread / rows.Beside(_x).TypicalChange(), rows);

    public override LatentPrior CreatePrior() => _inner.CreatePrior();

    public override bool IsLike(LatentTerm other) => other is VaryingTerm varying && _inner.IsLike(varying._inner);

    public override Projection Project(LatentTerm rows)
    {
        var other = (VaryingTerm)rows;
        Projection plain = _inner.Project(other._inner);
        Slot[] slots = [.. plain.Slots.Select(slot => slot.Times(other._x))];
        if (plain.Rest is not { } rest)
            return plain with { Slots = slots };
        return plain with
        {
            Slots = slots,
            Rest = (hyperparameters, backend) => rest(hyperparameters, backend).Times(row => other._x.Span[row]),
        };
    }

    public override Projection? Unlisted(string label, string level) => _inner.Unlisted(label, level);

    internal override void Validate() => _inner.Validate();
}
