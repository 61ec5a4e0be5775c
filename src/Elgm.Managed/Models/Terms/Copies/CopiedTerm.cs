using Elgm.Algebra;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// Copies of another term that share its hyperparameters: independent for each <c>replicate</c>, and a stationary AR(1)
/// <c>over</c> whole times. Value j of copy c is at j · copies + c.
/// </summary>
/// <remarks>
/// Times d steps apart have the correlation ρᵈ, so only the observed ones need a copy. The others have one too where
/// that costs little, which lists them among the results and changes nothing else.
/// </remarks>
internal sealed class CopiedTerm : LatentTerm
{
    private const double MostValues = 2e7;

    // Gaps are filled while the term stays this small, or grows by no more than this factor.
    private const double FewValues = 5000;
    private const double MostGrowth = 4;

    private readonly LevelCodes? _replicates;
    private readonly Times? _times;

    private CopiedTerm(LatentTerm inner, LevelCodes? replicates, Times? times)
        : base(inner.Label, inner.Rows!.Value)
    {
        Inner = inner;
        _replicates = replicates;
        _times = times;
    }

    public override IReadOnlyList<EffectSet> Effects => field ??= [.. Inner.Effects.Select(NameCopies)];

    public override IReadOnlyList<Slot> Slots => field ??= FittedSlots();

    public override IEnumerable<string> Warnings => Inner.Warnings;

    public override IEnumerable<string> Notes => [.. Inner.Notes, .. NotesOnRho()];

    public LatentTerm Inner { get; }

    /// <summary>Only a term that is fitted has one. At new rows it is never asked for.</summary>
    public CopyLayout Layout => field ??= ChooseLayout();

    private int Replicates => _replicates?.Levels.Count ?? 1;

    private int InnerSize => Inner.Effects.Sum(set => set.Levels.Count);

    private CopyLayout Observed => field ??= CopyLayout.Observed(_times!.Column, _replicates);

    private Spacing Spacing => field ??= Spacing.Of(Observed);

    public static CopiedTerm Replicated(LatentTerm term, LevelCodes replicates)
    {
        RequireRows(term, replicates.Codes.Length);
        return term is CopiedTerm { _replicates: null } own
            ? new(own.Inner, replicates, own._times)
            : new(term, replicates, null);
    }

    public static CopiedTerm Over(LatentTerm term, Times times)
    {
        RequireRows(term, times.Values.Length);
        RequireWhole(times);
        return term is CopiedTerm { _times: null } own
            ? new(own.Inner, own._replicates, times)
            : new(term, null, times);
    }

    /// <summary>A copy's time and replicate.</summary>
    public string NameOf(int copy)
    {
        string? time = _times?.Label(Layout.TimeOf(copy));
        string? replicate = _replicates?.Levels[Layout.SeriesOf(copy)];
        return time is null || replicate is null ? $"{time}{replicate}" : $"{time}:{replicate}";
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows)
    {
        IReadOnlyList<Hyperparameter> inner = Inner.Hyperparameters(spread, rows);
        if (_times is null)
            return inner;
        return [.. inner, new($"rho({_times.Name})", "rho", Interval.Correlation, Spacing.Prior, Spacing.Start)];
    }

    public override LatentPrior CreatePrior() =>
        KroneckerPrior.Of(Inner.CreatePrior(), Layout.Gaps, hasRho: _times is not null);

    public override bool IsLike(LatentTerm other) =>
        other is CopiedTerm copied
        && (_times is null) == (copied._times is null)
        && (_replicates is null) == (copied._replicates is null)
        && Inner.IsLike(copied.Inner);

    public override Projection Project(LatentTerm rows)
    {
        var other = (CopiedTerm)rows;
        Projection plain = Inner.Project(other.Inner);
        if (plain.Rest is not null)
        {
            string lacking = plain.NewLevels is { } levels ? $", and the fit lacks {levels.Names}" : "";
            throw new InputException(
                "with replicate or over, "
                    + $"'{Label}' can be predicted only at the levels or locations that were fitted{lacking}"
            );
        }

        int[] series = new int[other.Rows!.Value];
        NewLevels? newReplicates = null;
        if (other._replicates is { } given)
        {
            int[] known = LevelCodes.Recode(given.Codes.Span, given.Levels, _replicates!.Levels);
            newReplicates = NewLevels.Of(given, known, _replicates.Levels);
            series = [.. known.Select((own, row) => own >= 0 ? own : ~given.Codes.Span[row])];
        }

        CopyPlace[] places = [.. series.Select((own, row) => Layout.Locate(own, other.TimeAt(row)))];
        return At(plain.Slots, places) with { NewLevels = newReplicates };
    }

    /// <summary>A step between the first time and the last that has no copy of its own.</summary>
    public override Projection? Unlisted(string label, string level)
    {
        if (_times is null)
            return null;

        (double first, double last) = Layout.Span;
        for (int series = 0; series < Replicates; series++)
        {
            string suffix = _replicates is null ? "" : $":{_replicates.Levels[series]}";
            if (!level.EndsWith(suffix, StringComparison.Ordinal))
                continue;
            foreach ((int column, string text) in InnerValuesBefore(label, level[..^suffix.Length]))
            {
                double time = _times.Parse(text);
                if (double.IsInteger(time) && time >= first && time <= last && _times.Label(time) == text)
                    return At([new Slot(column)], [Layout.Locate(series, time)]);
            }
        }

        return null;
    }

    internal override void Validate()
    {
        Inner.Validate();
        _ = Layout;
    }

    private static void RequireRows(LatentTerm term, int rows)
    {
        if (rows != term.Rows)
        {
            throw new InputException(
                $"'{term.Label}' has {Wording.Count(term.Rows!.Value, "row")}, but its replicates or times have {rows}"
            );
        }
    }

    private static void RequireWhole(Times times)
    {
        ReadOnlySpan<double> values = times.Values.Span;
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsInteger(values[row]))
            {
                throw new InputException(
                    $"'{times.Name}' is {times.Label(values[row])} in row {row + 1}, "
                        + "but ar1 needs a whole number of steps; count time in a shorter unit, or use rw1"
                );
            }
        }
    }

    private double TimeAt(int row) => _times?.Values.Span[row] ?? 0;

    private CopyLayout ChooseLayout()
    {
        if (_times is null)
        {
            RequireRoom(Replicates, advice: "");
            return CopyLayout.Filled(Replicates, first: 0, steps: 1);
        }

        (double first, double last) = Observed.Span;
        if (first == last)
            throw new InputException($"'{_times.Name}' is the same in every row, but ar1 needs at least two times");
        if (Spacing.Step >= Spacing.LongestStep)
        {
            throw new InputException(
                $"the times in '{_times.Name}' are {Wording.Count(Spacing.Step, "step")} apart, "
                    + "so rho for one step cannot be told from 1; count time in longer steps"
            );
        }

        double steps = last - first + 1;
        double filled = steps * Replicates;
        bool isCheap = filled * InnerSize <= FewValues || filled <= MostGrowth * Observed.Copies;
        if (!_times.FillsGaps && !isCheap)
        {
            RequireRoom(Observed.Copies, advice: "");
            return Observed;
        }

        RequireRoom(
            filled,
            $", with one at every whole number in the span of '{_times.Name}'; count time in longer steps"
        );
        return CopyLayout.Filled(Replicates, first, (int)steps);
    }

    private void RequireRoom(double copies, string advice)
    {
        if (copies * InnerSize > MostValues)
        {
            throw new InputException(
                $"'{Label}' would have {Wording.Count(copies * InnerSize, "latent value")}{advice}"
            );
        }
    }

    private IEnumerable<string> NotesOnRho()
    {
        if (_times is null || (_times.Step is null && Spacing.Step == 1))
            yield break;

        string note = $"rho({_times.Name}) is the correlation over {_times.Step?.Words ?? "one unit of time"}";
        if (Spacing.Step > 1)
        {
            string sign = Spacing.ShowsSign ? "" : " positive and";
            note +=
                $". The times are {Wording.Count(Spacing.Step, "step")} apart, or mostly more, "
                + $"so by default it is{sign} uniform in rho^{Wording.Exact(Spacing.Step)}";
        }

        yield return note;
    }

    private EffectSet NameCopies(EffectSet set)
    {
        string[] copies = [.. Enumerable.Range(0, Layout.Copies).Select(NameOf)];
        IEnumerable<string> AtLevel(string level) => level == "" ? copies : copies.Select(copy => $"{level}:{copy}");
        return set with { Levels = [.. set.Levels.SelectMany(AtLevel)] };
    }

    /// <summary>Each value of the inner term with whose level a name starts, and the rest of the name.</summary>
    private IEnumerable<(int Column, string Text)> InnerValuesBefore(string label, string name)
    {
        int column = 0;
        foreach (EffectSet set in Inner.Effects)
        {
            foreach (string level in set.Levels)
            {
                string prefix = level == "" ? "" : $"{level}:";
                if (set.Label == label && name.StartsWith(prefix, StringComparison.Ordinal))
                    yield return (column, name[prefix.Length..]);
                column++;
            }
        }
    }

    private Slot[] FittedSlots()
    {
        int[] copies = new int[Rows!.Value];
        for (int row = 0; row < copies.Length; row++)
            copies[row] = Layout.Locate(_replicates?.Codes.Span[row] ?? 0, TimeAt(row)).Before.Copy;
        return OfCopies(Inner.Slots, copies);
    }

    /// <summary>The inner term's slots at the copies before some places, and then at any copies after them.</summary>
    private Projection At(IReadOnlyList<Slot> inner, CopyPlace[] places)
    {
        Slot[] slots = OfCopies(inner, Array.ConvertAll(places, place => place.Before.Copy));
        if (Array.TrueForAll(places, place => place.IsFitted))
            return new Projection(slots);
        if (Array.Exists(places, place => place.After != Neighbour.None))
            slots = [.. slots, .. OfCopies(inner, Array.ConvertAll(places, place => place.After.Copy))];

        LatentPrior prior = Inner.CreatePrior();
        if (prior.FlatDirections > 0)
        {
            throw new InputException(
                $"'{Label}' has a flat prior on its trend, so it says nothing of a new replicate or time"
            );
        }

        Extrapolation Fresh(double[] hyperparameters, Backend backend)
        {
            double[] own = _times is null ? hyperparameters : hyperparameters[..^1];
            double rho = _times is null ? 0 : hyperparameters[^1];
            return new FreshCopies(prior, own, rho, inner, places, backend);
        }

        return new Projection(slots, Fresh);
    }

    private Slot[] OfCopies(IReadOnlyList<Slot> inner, int[] copies)
    {
        Slot OfCopy(Slot slot)
        {
            int[] index = new int[copies.Length];
            for (int row = 0; row < index.Length; row++)
            {
                int column = slot.ColumnAt(row);
                bool isAbsent = column == Slot.None || copies[row] == Slot.None;
                index[row] = isAbsent ? Slot.None : column * Layout.Copies + copies[row];
            }

            return new Slot(0, index, slot.Values);
        }

        return [.. inner.Select(OfCopy)];
    }
}
