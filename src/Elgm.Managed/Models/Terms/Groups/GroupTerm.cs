using Elgm.Algebra;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// One of the effects that vary by group, and the covariate that it multiplies: empty for an intercept.
/// </summary>
internal sealed record GroupEffect(string Name, ReadOnlyMemory<double> Covariate);

/// <summary>
/// Effects that vary by group: <c>(1|g)</c>, <c>(x|g)</c> and <c>(x||g)</c>. Each group's vector of effects is
/// N(0, DRD), D holding the standard deviations and R the correlations. Values are laid out effect by effect.
/// </summary>
internal sealed class GroupTerm : LatentTerm
{
    // Twelve effects already have 78 hyperparameters, and thirteen are nearly always a factor that was meant as a
    // group.
    private const int MostCorrelatedEffects = 12;

    // Means within so many sds of zero, as those of scale(x) are, leave the priors where they would have been.
    private const double NearlyCentred = 1e-3;

    private readonly LevelCodes _group;
    private readonly GroupEffect[] _effects;
    private readonly bool _correlated;

    private GroupTerm(LevelCodes group, GroupEffect[] effects, bool correlated)
        : base(group.Name, group.Codes.Length)
    {
        _group = group;
        _effects = effects;
        _correlated = correlated;
    }

    public override IReadOnlyList<EffectSet> Effects =>
        field ??= [.. _effects.Select(effect => new EffectSet(LabelOf(effect), _group.Levels))];

    public override IReadOnlyList<Slot> Slots =>
        field ??= [
            .. _effects.Select((effect, e) => new Slot(e * _group.Levels.Count, _group.Codes, effect.Covariate)),
        ];

    private string EffectNames => Wording.List(_effects.Select(effect => effect.Name));

    private IEnumerable<(int Row, int Column)> Correlations =>
        CorrelationChart.Entries(_correlated ? _effects.Length : 0);

    /// <summary><c>iid(g)</c>.</summary>
    public static GroupTerm Read(ITermCall call)
    {
        call.Expect(columns: 1);
        return Of(call.Groups() with { Name = call.Label }, [FixedTerm.Constant], correlated: false);
    }

    public static GroupTerm Of(LevelCodes group, IReadOnlyList<FixedTerm> varying, bool correlated)
    {
        RequireFewEffects(group.Name, varying.Sum(term => term.Names.Count), correlated);
        List<GroupEffect> effects = [];
        foreach (FixedTerm term in varying)
        {
            if (term.Rows is { } rows && rows != group.Codes.Length)
            {
                throw new InputException(
                    $"'{term.Label}' has {Wording.Count(rows, "row")} but '{group.Name}' has {group.Codes.Length}"
                );
            }

            effects.AddRange(term.Names.Select((name, column) => new GroupEffect(name, term.ColumnValues(column))));
        }

        return new GroupTerm(group, [.. effects], correlated);
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows)
    {
        NumberColumn[] covariates = Array.ConvertAll(_effects, effect => rows.Beside(effect.Covariate));
        double[] changes = Array.ConvertAll(covariates, CovariateScale.TypicalChange);
        Hyperparameter Deviation(GroupEffect effect, int e) =>
            Hyperparameter.Deviation($"sd({LabelOf(effect)})", "sd", spread / changes[e]);

        Hyperparameter[] all = [.. _effects.Select(Deviation), .. Correlations.Select(Correlation)];
        if (!_correlated || _effects[0].Name != FixedTerm.InterceptName)
            return all;

        double[] means = Array.ConvertAll(covariates[1..], covariate => covariate.Mean());
        double distance = Math.Sqrt(means.Zip(changes[1..], (mean, change) => Math.Pow(mean / change, 2)).Sum());
        if (distance > NearlyCentred)
        {
            // At zero the intercept is b₀ − Σ x̄ⱼbⱼ, where b₀ is that at the means.
            Hyperparameter atZero = Hyperparameter.Deviation(all[0].Name, "sd", spread * double.Hypot(1, distance));
            all[0] = all[0] with { CovariateMeans = means, AtZero = atZero };
        }

        return all;
    }

    public override LatentPrior CreatePrior()
    {
        IEnumerable<(int, int)> diagonal = Enumerable.Range(0, _effects.Length).Select(e => (e, e));
        return new GroupPrior(_effects.Length, _group.Levels.Count, [.. diagonal, .. Correlations]);
    }

    public override Projection Project(LatentTerm rows)
    {
        if (((GroupTerm)rows)._effects.Length != _effects.Length)
            throw new InputException($"at the new rows, the effects of '{Label}' must be {EffectNames}");
        return Lend(rows);
    }

    public override Projection Lend(LatentTerm rows)
    {
        var other = (GroupTerm)rows;
        int[] places = Array.ConvertAll(other._effects, PlaceOf);
        int[] fitted = LevelCodes.Recode(other._group.Codes.Span, other._group.Levels, _group.Levels);
        Slot[] slots =
        [
            .. places.Zip(other._effects, (e, effect) => new Slot(Slots[e].First, fitted, effect.Covariate)),
        ];
        if (!fitted.Contains(Slot.None))
            return new Projection(slots);

        Extrapolation FromPrior(double[] hyperparameters, Backend backend) =>
            new NewGroups(
                other._group,
                fitted,
                other._effects,
                places,
                GroupPrior.Root(_effects.Length, hyperparameters)
            );

        return new Projection(slots, FromPrior) { NewLevels = NewLevels.Of(other._group, fitted, _group.Levels) };
    }

    internal override void Validate() => _group.RequireLevels("a group");

    private static void RequireFewEffects(string group, int count, bool correlated)
    {
        if (count == 0)
            throw new InputException($"nothing varies by '{group}': its term has no intercept and no slope");
        if (correlated && count > MostCorrelatedEffects)
        {
            string implied = Wording.Count(count * (count + 1.0) / 2, "hyperparameter");
            throw new InputException(
                $"{count} correlated effects of '{group}' imply {implied}; "
                    + $"for a factor f, use (1|{group}) + (1|{group}:f)"
            );
        }

        if (count > HyperSpace.MostDimensions)
        {
            throw new InputException(
                $"{count} effects of '{group}' imply as many hyperparameters; for a factor f, use (1|{group}:f)"
            );
        }
    }

    private string LabelOf(GroupEffect effect) =>
        effect.Name == FixedTerm.InterceptName ? Label : $"{effect.Name}|{Label}";

    private Hyperparameter Correlation((int Row, int Column) entry)
    {
        bool isOnly = _effects.Length == 2;
        string pair = isOnly ? "" : $"{_effects[entry.Column].Name},{_effects[entry.Row].Name}|";
        return new($"cor({pair}{Label})", "cor", Interval.Correlation, Prior.Lkj(2), start: 0)
        {
            MatrixOrder = isOnly ? 0 : _effects.Length,
        };
    }

    private int PlaceOf(GroupEffect effect)
    {
        int place = Array.FindIndex(_effects, own => own.Name == effect.Name);
        if (place < 0)
            throw new InputException($"'{Label}' has no effect '{effect.Name}'; its effects are {EffectNames}");
        return place;
    }
}
