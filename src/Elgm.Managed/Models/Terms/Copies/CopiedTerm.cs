using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// Copies of another term that share its hyperparameters: independent for each <c>replicate</c>, and a stationary AR(1)
/// <c>over</c> the whole numbers from the first time to the last. Value j of copy c is at j · copies + c.
/// </summary>
internal sealed class CopiedTerm : LatentTerm
{
    private const double MostValues = 2e7;

    private readonly LatentTerm _inner;
    private readonly LevelCodes? _replicates;
    private readonly Times? _times;
    private readonly double _first,
        _steps = 1;

    private CopiedTerm(LatentTerm inner, LevelCodes? replicates, Times? times)
        : base(inner.Label, inner.Rows!.Value)
    {
        (_inner, _replicates, _times) = (inner, replicates, times);
        if (
            new[] { replicates?.Codes.Length, times?.Values.Length }.FirstOrDefault(rows =>
                rows is not null && rows != Rows
            ) is
            { } odd
        )
            throw new InputException(
                $"'{Label}' has {Wording.Count(Rows!.Value, "row")}, but its replicates or times have {odd}"
            );
        double[] values = times?.Values.ToArray() ?? [0];
        if (Array.FindIndex(values, time => !double.IsInteger(time)) is var row and >= 0)
            throw new InputException(
                $"'{times!.Name}' is {times.Label(values[row])} in row {row + 1}, but ar1 needs a whole number of steps"
            );
        (_first, double last) = times?.Column.Range() ?? (0, 0);
        _steps = last - _first + 1;
    }

    public override IReadOnlyList<EffectSet> Effects =>
        field ??= [
            .. _inner.Effects.Select(set =>
                set with
                {
                    Levels =
                    [
                        .. set.Levels.SelectMany(level =>
                            Enumerable
                                .Range(0, Copies)
                                .Select(copy => level == "" ? NameOf(copy) : $"{level}:{NameOf(copy)}")
                        ),
                    ],
                }
            ),
        ];

    public override IReadOnlyList<Slot> Slots => field ??= Place(_inner.Slots, Locate(this));

    public override IEnumerable<string> Warnings => _inner.Warnings;

    public LatentTerm Inner => _inner;

    public int Steps => (int)_steps;

    public int Copies => Steps * (_replicates?.Levels.Count ?? 1);

    public static CopiedTerm Replicated(LatentTerm term, LevelCodes replicates) =>
        term is CopiedTerm { _replicates: null } own
            ? new(own._inner, replicates, own._times)
            : new(term, replicates, null);

    public static CopiedTerm Over(LatentTerm term, Times times) =>
        term is CopiedTerm { _times: null } own ? new(own._inner, own._replicates, times) : new(term, null, times);

    /// <summary>A copy's time and replicate.</summary>
    public string NameOf(int copy) =>
        string.Join(
            ':',
            new[] { _times?.Label(_first + copy % Steps), _replicates?.Levels[copy / Steps] }.OfType<string>()
        );

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows) =>
        _times is null
            ? _inner.Hyperparameters(spread, rows)
            :
            [
                .. _inner.Hyperparameters(spread, rows),
                new($"rho({_times.Name})", "rho", Interval.Correlation, Prior.Uniform(-1, 1), start: 0.5),
            ];

    public override LatentPrior CreatePrior() => new KroneckerPrior(_inner.CreatePrior(), Copies / Steps, Steps);

    public override bool IsLike(LatentTerm other) =>
        other is CopiedTerm copied
        && (_times is null, _replicates is null) == (copied._times is null, copied._replicates is null)
        && _inner.IsLike(copied._inner);

    public override Projection Project(LatentTerm rows)
    {
        (Projection plain, CopyPlace[] places) = (_inner.Project(((CopiedTerm)rows)._inner), Locate((CopiedTerm)rows));
        if (plain.Rest is not null)
            throw new InputException(
                $"with replicate or over, '{Label}' can be predicted only at the levels or locations that were fitted"
            );
        if (Array.TrueForAll(places, place => place is { Nearest: >= 0, Beyond: 0 }))
            return new(Place(plain.Slots, places));
        LatentPrior prior = _inner.CreatePrior();
        return prior.FlatDirections > 0
            ? throw new InputException(
                $"'{Label}' has a flat prior on its trend, so it says nothing of a new replicate or time"
            )
            : new(Place(plain.Slots, places), (hyperparameters, backend) =>
                new FreshCopies(
                    prior,
                    _times is null ? hyperparameters : hyperparameters[..^1],
                    _times is null ? 0 : hyperparameters[^1],
                    plain.Slots,
                    places,
                    backend
                )
            );
    }

    internal override void Validate()
    {
        _inner.Validate();
        if (_times is not null && _steps == 1)
            throw new InputException($"'{_times.Name}' is the same in every row, but ar1 needs at least two times");
        if (
            _steps * (_replicates?.Levels.Count ?? 1) * _inner.Effects.Sum(set => set.Levels.Count)
            is var size
                and > MostValues
        )
            throw new InputException(
                $"'{Label}' would have {Wording.Count(size, "latent value")}{(_times is null ? "" : $", since ar1 has every whole number in the span of '{_times.Name}'; count time in longer steps")}"
            );
    }

    private CopyPlace[] Locate(CopiedTerm rows)
    {
        int[]? known = _replicates is null
            ? null
            : LevelCodes.Recode(rows._replicates!.Codes.Span, rows._replicates.Levels, _replicates.Levels);
        return
        [
            .. Enumerable
                .Range(0, rows.Rows!.Value)
                .Select(row =>
                {
                    double step = (rows._times?.Values.Span[row] ?? 0) - _first,
                        nearest = Math.Clamp(step, 0, _steps - 1);
                    return known?[row] < 0
                        ? new CopyPlace(~rows._replicates!.Codes.Span[row], step)
                        : new CopyPlace((known?[row] ?? 0) * Steps + (int)nearest, step - nearest);
                }),
        ];
    }

    private Slot[] Place(IReadOnlyList<Slot> slots, CopyPlace[] places) =>
        [
            .. slots.Select(slot => new Slot(
                0,
                places
                    .Select(
                        (place, row) =>
                            place.Nearest < 0 || slot.ColumnAt(row) < 0
                                ? Slot.None
                                : slot.ColumnAt(row) * Copies + place.Nearest
                    )
                    .ToArray(),
                slot.Values
            )),
        ];
}

/// <summary>Where a row is among a term's copies.</summary>
/// <param name="Nearest">The fitted copy nearest to it; or, for a new replicate, a negative number for that.</param>
/// <param name="Beyond">Its time less that copy's.</param>
internal readonly record struct CopyPlace(int Nearest, double Beyond);
