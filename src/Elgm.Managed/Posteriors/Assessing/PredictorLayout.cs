using Elgm.Models;

namespace Elgm.Posteriors;

/// <summary>A predictor as columns of the data's rows.</summary>
internal sealed record PredictorColumns(Slot[] Slots, ReadOnlyMemory<double> Offset = default)
{
    public DesignMatrix On(RowOrder order) => new(order, Slots.Select(order.Arrange), order.Arrange(Offset));
}

/// <summary>
/// Where one response's predictors find their coefficients in a draw. A shared term is read from a scaled copy of its
/// values, which follows the latent field.
/// </summary>
internal sealed class PredictorLayout(ModelStructure model, Problem problem, ResponseStructure response)
{
    private readonly Placement[] _shared =
    [
        .. response
            .Predictors.SelectMany(predictor => problem.Placements[model.Predictors.IndexOf(predictor)])
            .Where(place => place.Scale >= 0),
    ];

    /// <summary>The likelihood's thresholds, which end the first predictor's fixed effects.</summary>
    public Range Thresholds
    {
        get
        {
            int end = problem.Fixed.FirstOf(model.Predictors.IndexOf(response.Predictors[0]) + 1);
            return (end - (response.Likelihood.Thresholds?.Names.Length ?? 0))..end;
        }
    }

    /// <summary>Each predictor, and then each threshold that a row's density reads.</summary>
    public PredictorColumns[] Columns()
    {
        Slot[] thresholds = response.Likelihood.Thresholds?.Slots ?? [];
        return
        [
            .. response.Predictors.Select(ColumnsOf),
            .. thresholds.Select(slot => new PredictorColumns([slot.Shift(Thresholds.Start.Value)])),
        ];
    }

    /// <summary>A draw's latent field, with the scaled copies.</summary>
    public double[] Extend(FieldDraw draw)
    {
        if (_shared.Length == 0)
            return draw.Latent;
        IEnumerable<double> ScaledCopy(Placement place) =>
            draw.Latent.Skip(place.First).Take(place.Size).Select(value => value * draw.Hyperparameters[place.Scale]);
        return [.. draw.Latent, .. _shared.SelectMany(ScaledCopy)];
    }

    private PredictorColumns ColumnsOf(PredictorStructure predictor)
    {
        int index = model.Predictors.IndexOf(predictor);
        var slots = new List<Slot>();
        int column = problem.Fixed.FirstOf(index);
        foreach (FixedTerm term in predictor.Fixed)
        {
            slots.Add(term.Slot.Shift(column));
            column += term.Names.Count;
        }

        IEnumerable<IReadOnlyList<Slot>> latentTerms =
        [
            .. predictor.Latent.Select(term => term.Slots),
            .. model.SharedUses.Where(use => use.Borrower == predictor).Select(use => use.Slots),
        ];
        foreach ((IReadOnlyList<Slot> own, Placement place) in latentTerms.Zip(problem.Placements[index]))
            slots.AddRange(own.Select(slot => slot.Shift(FirstOf(place))));
        return new([.. slots], predictor.Offset);
    }

    /// <summary>Where a term's values start in an extended draw.</summary>
    private int FirstOf(Placement place)
    {
        if (place.Scale < 0)
            return place.First;
        int earlierCopies = _shared.TakeWhile(other => other != place).Sum(other => other.Size);
        return problem.Size + earlierCopies;
    }
}
