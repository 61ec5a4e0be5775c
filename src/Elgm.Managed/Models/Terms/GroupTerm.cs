using Elgm.Algebra;
using Elgm.Data;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// Effects that vary by group: <c>(1|g)</c>, <c>(x|g)</c> and <c>(x||g)</c>. Each group's vector of effects is
/// N(0, DRD), D holding the standard deviations and R the correlations. Values are laid out effect by effect.
/// </summary>
internal sealed class GroupTerm : LatentTerm
{
    // Twelve effects already have 78 hyperparameters, more than any fit will take.
    private const int MostEffects = 12;

    private readonly LevelCodes _group;
    private readonly (string Name, ReadOnlyMemory<double> Values)[] _effects;
    private readonly bool _correlated;

    public GroupTerm(LevelCodes group, IReadOnlyList<FixedTerm> effects, bool correlated)
        : base(group.Name, group.Codes.Length)
    {
        int count = effects.Sum(effect => effect.Names.Count);
        if (count == 0)
            throw new InputException($"nothing varies by '{group.Name}': its term has no intercept and no slope");
        if (correlated && count > MostEffects)
        {
            throw new InputException(
                $"{count} correlated effects of '{group.Name}' imply {Wording.Count(count * (count + 1.0) / 2, "hyperparameter")}; "
                    + $"for a factor f, use (1|{group.Name}) + (1|{group.Name}:f)"
            );
        }

        if (count > HyperSpace.MostDimensions)
            throw new InputException(
                $"{count} effects of '{group.Name}' imply as many hyperparameters; for a factor f, use (1|{group.Name}:f)"
            );
        if (effects.FirstOrDefault(effect => effect.Rows is { } rows && rows != Rows) is { } odd)
            throw new InputException(
                $"'{odd.Label}' has {Wording.Count(odd.Rows!.Value, "row")} but '{group.Name}' has {Rows}"
            );

        (_group, _correlated) = (group, correlated);
        _effects =
        [
            .. effects.SelectMany(effect => effect.Names.Select((name, column) => (name, effect.ColumnValues(column)))),
        ];
        Effects =
        [
            .. _effects.Select(effect => new EffectSet(
                effect.Name == FixedTerm.InterceptName ? group.Name : $"{effect.Name}|{group.Name}",
                group.Levels
            )),
        ];
        Slots = [.. _effects.Select((effect, e) => new Slot(e * group.Levels.Count, group.Codes, effect.Values))];
    }

    public override IReadOnlyList<EffectSet> Effects { get; }

    public override IReadOnlyList<Slot> Slots { get; }

    private IEnumerable<(int Row, int Column)> Correlations =>
        CorrelationChart.Entries(_correlated ? _effects.Length : 0);

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread) =>
        [
            .. _effects.Select(
                (effect, e) =>
                    Hyperparameter.Deviation(
                        $"sd({Effects[e].Label})",
                        "sd",
                        spread / _group.Shards.TypicalChange(effect.Values.Span)
                    )
            ),
            .. Correlations.Select(entry => new Hyperparameter(
                _effects.Length == 2
                    ? $"cor({_group.Name})"
                    : $"cor({_effects[entry.Column].Name},{_effects[entry.Row].Name}|{_group.Name})",
                "cor",
                Interval.Correlation,
                Prior.Lkj(2),
                start: 0
            )
            {
                MatrixOrder = _effects.Length == 2 ? 0 : _effects.Length,
            }),
        ];

    public override LatentPrior CreatePrior() =>
        new GroupPrior(
            _effects.Length,
            _group.Levels.Count,
            [.. Enumerable.Range(0, _effects.Length).Select(e => (e, e)), .. Correlations]
        );

    public override Projection Project(LatentTerm rows) =>
        ((GroupTerm)rows)._effects.Length == _effects.Length
            ? Lend(rows)
            : throw new InputException(
                $"at the new rows, the effects of '{Label}' must be {Wording.List(_effects.Select(effect => effect.Name))}"
            );

    public override Projection Lend(LatentTerm rows)
    {
        var other = (GroupTerm)rows;
        int[] which = [.. other._effects.Select(effect => Array.FindIndex(_effects, own => own.Name == effect.Name))];
        if (Array.IndexOf(which, -1) is var unknown and >= 0)
            throw new InputException(
                $"'{Label}' has no effect '{other._effects[unknown].Name}'; its effects are {Wording.List(_effects.Select(effect => effect.Name))}"
            );
        int[] index = LevelCodes.Recode(other._group.Codes.Span, other._group.Levels, _group.Levels);
        return new(
            [.. which.Select((e, k) => new Slot(Slots[e].First, index, other._effects[k].Values))],
            index.Contains(Slot.None)
                ? (hyperparameters, _) => new NewGroups(other, index, which, Root(hyperparameters))
                : null
        );
    }

    internal override void Validate() => _group.RequireLevels("a group");

    private static double[,] Correlation(int effects, ReadOnlySpan<double> hyperparameters) =>
        hyperparameters.Length > effects
            ? CorrelationChart.Matrix(effects, hyperparameters[effects..])
            : SmallMatrix.Of(effects, (a, b) => a == b ? 1 : 0);

    /// <summary>The Cholesky factor of DRD.</summary>
    private double[,] Root(double[] hyperparameters)
    {
        double[,] root = Correlation(_effects.Length, hyperparameters).Root()!;
        return SmallMatrix.Of(_effects.Length, (a, b) => hyperparameters[a] * root[a, b]);
    }

    /// <summary>A group that the fit has not seen gets its effects from their prior, and its rows share them.</summary>
    private sealed class NewGroups(GroupTerm rows, int[] index, int[] which, double[,] root) : Extrapolation
    {
        public override void AddMoments(int first, Span<double> variances, Panel weights)
        {
            for (int i = 0; i < variances.Length; i++)
                variances[i] +=
                    index[first + i] == Slot.None ? Loadings(first + i).Sum(loading => loading * loading) : 0;
        }

        public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
        {
            double[]?[] drawn = new double[rows._group.Levels.Count][];
            for (int row = 0; row < eta.Length; row++)
                eta[row] +=
                    index[row] == Slot.None
                        ? Loadings(row)
                            .Dot(drawn[rows._group.Codes.Span[row]] ??= SmallMatrix.Vector(root.Size(), _ => normal()))
                        : 0;
        }

        /// <summary>What a row multiplies its group's standard normals by.</summary>
        private double[] Loadings(int row)
        {
            double[] x = new double[root.Size()];
            foreach ((int k, (_, ReadOnlyMemory<double> values)) in rows._effects.Index())
                x[which[k]] = values.IsEmpty ? 1 : values.Span[row];
            return SmallMatrix.Vector(x.Length, b => root.Column(b).Dot(x));
        }
    }

    /// <summary>Q = P ⊗ I with P = D⁻¹R⁻¹D⁻¹. Cell j of P is also the place of hyperparameter j in D or R.</summary>
    private sealed class GroupPrior(int effects, int groups, (int Row, int Column)[] cells)
        : LatentPrior(
            effects * groups,
            [
                .. cells.SelectMany(cell =>
                    Enumerable.Range(0, groups).Select(g => (cell.Row * groups + g, cell.Column * groups + g))
                ),
            ]
        )
    {
        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            double[] sd = hyperparameters[..effects].ToArray();
            double[,] r = Correlation(effects, hyperparameters);
            if (r.Inverse() is not { } inverse)
                return double.NaN;
            Repeat((a, b) => inverse[a, b] / (sd[a] * sd[b]), destination);
            return -2.0 * groups * (sd.Sum(Math.Log) + r.Root()!.LogDiagonal());
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            double[] sd = hyperparameters[..effects].ToArray();
            double[,] inverse = Correlation(effects, hyperparameters).Inverse()!;
            (int i, int j) = cells[which];
            if (i == j)
            {
                Repeat(
                    (a, b) => -inverse[a, b] / (sd[a] * sd[b]) * ((a == i ? 1 : 0) + (b == i ? 1 : 0)) / sd[i],
                    destination
                );
                return -2.0 * groups / sd[i];
            }

            // ∂R⁻¹ = −R⁻¹(∂R)R⁻¹, where ∂R is one at (i, j) and (j, i).
            Repeat(
                (a, b) => -(inverse[a, i] * inverse[j, b] + inverse[a, j] * inverse[i, b]) / (sd[a] * sd[b]),
                destination
            );
            return -2.0 * groups * inverse[i, j];
        }

        private void Repeat(Func<int, int, double> cell, Span<double> destination)
        {
            for (int c = 0; c < cells.Length; c++)
                destination.Slice(c * groups, groups).Fill(cell(cells[c].Row, cells[c].Column));
        }
    }
}
