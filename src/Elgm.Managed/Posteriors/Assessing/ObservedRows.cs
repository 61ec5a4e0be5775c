using Elgm.Data;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>One response's observations, one by one, under draws of the parameters. Those that are alike in every way are merged.</summary>
internal sealed class ObservedRows
{
    private readonly Simd _simd;
    private readonly Range _own,
        _thresholds;
    private readonly DesignMatrix[] _z;
    private readonly AggregatedLikelihood? _cells;
    private readonly DesignMatrix? _byCell;
    private readonly Placement[] _shared;
    private readonly Lazy<RecordedDensity> _density;

    public ObservedRows(ModelStructure model, Problem problem, ResponseStructure response, Simd simd)
    {
        (_simd, _own, _cells) = (simd, model.HyperparametersOf(response), response.Likelihood as AggregatedLikelihood);
        Likelihood = _cells?.Areas
            ?? response.Likelihood as RowLikelihood
            ?? throw new InputException(
                $"a row of a {response.Likelihood.Family.Name} model has no likelihood of its own; compare such fits by their marginal likelihood"
            );
        _shared =
        [
            .. response
                .Predictors.SelectMany(predictor => problem.Placements[model.Predictors.IndexOf(predictor)])
                .Where(place => place.Scale >= 0),
        ];
        int end = problem.Fixed.FirstOf(model.Predictors.IndexOf(response.Predictors[0]) + 1);
        _thresholds = (end - (Likelihood.Thresholds?.Names.Length ?? 0))..end;

        // A shared term is read from a scaled copy of its values, after the latent field.
        int First(Placement place) =>
            place.Scale < 0
                ? place.First
                : problem.Size + _shared.TakeWhile(other => other != place).Sum(other => other.Size);
        (Slot[] Slots, ReadOnlyMemory<double> Offset) Design(PredictorStructure predictor, int p) =>
            (
                [
                    .. predictor.Fixed.Select(
                        (term, t) =>
                            term.Slot.Shift(
                                problem.Fixed.FirstOf(p) + predictor.Fixed.Take(t).Sum(earlier => earlier.Names.Count)
                            )
                    ),
                    .. predictor
                        .Latent.Select(term => term.Slots)
                        .Concat(model.SharedUses.Where(use => use.Borrower == predictor).Select(use => use.Slots))
                        .Zip(problem.Placements[p], (slots, place) => slots.Select(slot => slot.Shift(First(place))))
                        .SelectMany(slots => slots),
                ],
                predictor.Offset
            );
        (Slot[] Slots, ReadOnlyMemory<double> Offset)[] designs =
        [
            .. response.Predictors.Select(predictor => Design(predictor, model.Predictors.IndexOf(predictor))),
            .. (Likelihood.Thresholds?.Slots ?? []).Select(slot =>
                ((Slot[])[slot.Shift(_thresholds.Start.Value)], default(ReadOnlyMemory<double>))
            ),
        ];
        if (_cells is not null)
        {
            var cells = RowOrder.Of(_cells.Rows, designs[0].Slots, merge: false);
            _byCell = new(cells, designs[0].Slots.Select(cells.Arrange), cells.Arrange(designs[0].Offset));
            designs = [([new(0, Enumerable.Range(0, Likelihood.Observations).ToArray())], default)];
        }

        IEnumerable<ReadOnlyMemory<double>> values =
        [
            .. designs.Select(design => design.Offset),
            .. Likelihood.Columns.Select(column => column.Values),
            Likelihood.Weights,
        ];
        RowOrder order = Order = RowOrder.Of(
            Likelihood.Observations,
            [.. designs.SelectMany(design => design.Slots), .. values.Select(column => new Slot(0, Values: column))],
            merge: true
        );
        _z =
        [
            .. designs.Select(design => new DesignMatrix(
                order,
                design.Slots.Select(order.Arrange),
                order.Arrange(design.Offset)
            )),
        ];
        (FirstRows, _density) = (Crossing.FirstRows(order.Target.ToArray(), order.Rows), new(Record));
    }

    /// <summary>That of the observations, which for an aggregated response are the areas.</summary>
    public RowLikelihood Likelihood { get; }

    public RowOrder Order { get; }

    /// <summary>An observation that each merged row stands for.</summary>
    public int[] FirstRows { get; }

    private RecordedDensity Density => _density.Value;

    private RecordedDensity Record() =>
        Likelihood.Record(
            Order,
            Likelihood.Weights.IsEmpty
                ? [.. Enumerable.Repeat(1.0, Order.Rows), .. new double[Simd.MostLanes]]
                : [.. Order.Arrange(Likelihood.Weights).Span, .. new double[Simd.MostLanes]]
        );

    /// <summary>Each response's.</summary>
    public static ObservedRows[] Of(FittedModel fitted) =>
        [
            .. fitted.Model.Structure.Responses.Select(response => new ObservedRows(
                fitted.Model.Structure,
                fitted.Problem,
                response,
                fitted.Options.ResolvedBackend.Simd
            )),
        ];

    /// <summary>A draw with what the predictors are linear in: the latent field and its scaled copies, or else each area's predictor.</summary>
    public FieldDraw Prepare(FieldDraw draw)
    {
        double[] source =
            _shared.Length == 0
                ? draw.Latent
                :
                [
                    .. draw.Latent,
                    .. _shared.SelectMany(place =>
                        draw.Latent.Skip(place.First)
                            .Take(place.Size)
                            .Select(value => value * draw.Hyperparameters[place.Scale])
                    ),
                ];
        if (_cells is null)
            return draw with { Latent = source };
        double[] eta = new double[_cells.Rows];
        _byCell!.Predict(source, new BlockScratch(_simd), eta);
        return draw with { Latent = _cells.PredictorsOfAreas(cell => eta[_byCell.Order.Target[cell]]) };
    }

    /// <summary>The log likelihood of each row of a block, under each prepared draw.</summary>
    public double[][] LogLikelihoods(int block, FieldDraw[] draws)
    {
        RowBlock rows = Order.Block(block);
        (var buffers, var scratch, var constants) = (
            new RowBuffers(_z.Length),
            new BlockScratch(_simd),
            new Dictionary<double[], double[]>()
        );
        (int first, int count) = (rows.FirstRow, rows.Rows);
        double[][] byRow = [.. Enumerable.Range(0, count).Select(_ => new double[draws.Length])];
        foreach ((int s, FieldDraw draw) in draws.Index())
        {
            double[] own = draw.Hyperparameters[_own];
            for (int p = 0; p < _z.Length; p++)
                _z[p].Predict(rows, draw.Latent, scratch, buffers.Eta[p]);
            new JetDensity(Density, own, -1, 0).Evaluate(_simd, rows, buffers);
            if (!constants.TryGetValue(draw.Hyperparameters, out double[]? constant))
            {
                Normaliser? normaliser = Likelihood.Distribution.NormaliserAt?.Invoke(own);
                constant = constants[draw.Hyperparameters] = SmallMatrix.Vector(count, i =>
                    Density.Counts[first + i]
                    * (normaliser?.Invoke(Likelihood.Y[0].Values.Span[FirstRows[first + i]]).Value ?? 0)
                );
            }

            for (int i = 0; i < count; i++)
                byRow[i][s] = double.IsNaN(buffers.Value[i]) ? double.NegativeInfinity : buffers.Value[i] + constant[i];
        }

        return byRow;
    }

    /// <summary>What draws a new response for a row of a block, under one prepared draw.</summary>
    public Func<int, RandomStream, double> Simulator(int block, FieldDraw draw, BlockScratch scratch)
    {
        RowBlock rows = Order.Block(block);
        (int first, double[] own, double[]? cuts) = (
            rows.FirstRow,
            draw.Hyperparameters[_own],
            Likelihood.Thresholds is null ? null : draw.Latent[_thresholds]
        );
        double[][] eta = [.. Likelihood.Predictors.Select(_ => new double[RowOrder.BlockRows])];
        for (int p = 0; p < eta.Length; p++)
            _z[p].Predict(rows, draw.Latent, scratch, eta[p]);
        return (i, stream) =>
        {
            Row<double> row = Likelihood.RowOf(
                Array.ConvertAll(eta, predictor => predictor[i]),
                [Likelihood.Trials(FirstRows[first + i])],
                own,
                Math.Exp
            );
            return Likelihood.Distribution.Draw(cuts is null ? row : row with { Own = cuts }, stream);
        };
    }

    /// <summary>A new response for some observations or for all, under a draw that has not been prepared.</summary>
    public double[] Simulate(FieldDraw draw, RandomStream stream, int[]? observations = null)
    {
        (FieldDraw prepared, var scratch) = (Prepare(draw), new BlockScratch(_simd));
        var blocks = new Func<int, RandomStream, double>?[Order.Blocks];
        return SmallMatrix.Vector(observations?.Length ?? Likelihood.Observations, k =>
            Math.DivRem(Order.Target[observations?[k] ?? k], RowOrder.BlockRows) is var (block, i)
                ? (blocks[block] ??= Simulator(block, prepared, scratch))(i, stream)
                : 0
        );
    }
}
