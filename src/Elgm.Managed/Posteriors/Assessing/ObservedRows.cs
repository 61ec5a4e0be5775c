using Elgm.Algebra;
using Elgm.Data;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>One response's observations, one by one, under draws of the parameters. Those that are alike in every way are merged.</summary>
internal sealed class ObservedRows
{
    private readonly Simd _simd;
    private readonly PredictorLayout _layout;
    private readonly Range _ownHyperparameters;
    private readonly DesignMatrix[] _z;
    private readonly Lazy<RecordedDensity> _density;

    // Null unless the response is aggregated.
    private readonly (AggregatedLikelihood Likelihood, DesignMatrix Z)? _cells;

    public ObservedRows(ModelStructure model, Problem problem, ResponseStructure response, Simd simd)
    {
        _simd = simd;
        _layout = new PredictorLayout(model, problem, response);
        _ownHyperparameters = model.HyperparametersOf(response);
        Likelihood = OfObservations(response.Likelihood);

        PredictorColumns[] predictors = _layout.Columns();
        if (response.Likelihood is AggregatedLikelihood aggregated)
        {
            // A prepared draw holds each area's predictor, which the area then only picks out.
            var cellOrder = RowOrder.Of(aggregated.Rows, predictors[0].Slots, merge: false);
            _cells = (aggregated, predictors[0].On(cellOrder));
            var ownArea = new Slot(0, Enumerable.Range(0, Likelihood.Observations).ToArray());
            predictors = [new PredictorColumns([ownArea])];
        }

        Order = MergeAlike(Likelihood, predictors);
        FirstRows = Crossing.FirstRows(Order.Target.ToArray(), Order.Rows);
        _z = [.. predictors.Select(predictor => predictor.On(Order))];
        _density = new(Record);
    }

    /// <summary>That of the observations, which for an aggregated response are the areas.</summary>
    public RowLikelihood Likelihood { get; }

    public RowOrder Order { get; }

    /// <summary>An observation that each merged row stands for.</summary>
    public int[] FirstRows { get; }

    /// <summary>Each response's.</summary>
    public static ObservedRows[] Of(FittedModel fitted)
    {
        ModelStructure model = fitted.Model.Structure;
        Simd simd = fitted.Options.ResolvedBackend.Simd;
        return [.. model.Responses.Select(response => new ObservedRows(model, fitted.Problem, response, simd))];
    }

    /// <summary>A draw with what the predictors are linear in: the latent field and its scaled copies, or else each area's predictor.</summary>
    public FieldDraw Prepare(FieldDraw draw)
    {
        double[] latent = _layout.Extend(draw);
        if (_cells is not (AggregatedLikelihood aggregated, DesignMatrix z))
            return draw with { Latent = latent };

        double[] eta = new double[aggregated.Rows];
        z.Predict(latent, new BlockScratch(Backend.Managed(_simd)), eta);
        return draw with { Latent = aggregated.PredictorsOfAreas(cell => eta[z.Order.Target[cell]]) };
    }

    /// <summary>The log likelihood of each row of a block, under each prepared draw.</summary>
    public double[][] LogLikelihoods(int block, FieldDraw[] draws)
    {
        RowBlock rows = Order.Block(block);
        var buffers = new RowBuffers(_z.Length);
        var scratch = new BlockScratch(Backend.Managed(_simd));

        // Draws with the same θ share one array of it, and so their normalisers.
        var normalisersAt = new Dictionary<double[], double[]>();
        double[][] byRow = [.. Enumerable.Range(0, rows.Rows).Select(_ => new double[draws.Length])];
        foreach ((int s, FieldDraw draw) in draws.Index())
        {
            double[] theta = draw.Hyperparameters[_ownHyperparameters];
            for (int p = 0; p < _z.Length; p++)
                _z[p].Predict(rows, draw.Latent, scratch, buffers.Eta[p]);
            new JetDensity(_density.Value, theta, JetDensity.Nothing, 0).Evaluate(_simd, rows, buffers);
            if (!normalisersAt.TryGetValue(draw.Hyperparameters, out double[]? normalisers))
            {
                normalisers = Normalisers(rows, theta);
                normalisersAt[draw.Hyperparameters] = normalisers;
            }

            for (int i = 0; i < rows.Rows; i++)
            {
                double value = buffers.Value[i];
                byRow[i][s] = double.IsNaN(value) ? double.NegativeInfinity : value + normalisers[i];
            }
        }

        return byRow;
    }

    /// <summary>What draws a new response for a row of a block, under one prepared draw.</summary>
    public Func<int, RandomStream, double> Simulator(int block, FieldDraw draw, BlockScratch scratch)
    {
        RowBlock rows = Order.Block(block);
        int first = rows.FirstRow;
        double[] theta = draw.Hyperparameters[_ownHyperparameters];
        double[]? thresholds = Likelihood.Thresholds is null ? null : draw.Latent[_layout.Thresholds];
        double[][] eta = [.. Likelihood.Predictors.Select(_ => new double[RowOrder.BlockRows])];
        for (int p = 0; p < eta.Length; p++)
            _z[p].Predict(rows, draw.Latent, scratch, eta[p]);

        return (i, stream) =>
        {
            double[] predictors = Array.ConvertAll(eta, predictor => predictor[i]);
            Row<double> row = Likelihood.RowOf(predictors, [Likelihood.Trials(FirstRows[first + i])], theta, Math.Exp);
            return Likelihood.Distribution.Draw(thresholds is null ? row : row with { Own = thresholds }, stream);
        };
    }

    /// <summary>A new response for some observations or for all, under a draw that has not been prepared.</summary>
    public double[] Simulate(FieldDraw draw, RandomStream stream, int[]? observations = null)
    {
        FieldDraw prepared = Prepare(draw);
        var scratch = new BlockScratch(Backend.Managed(_simd));
        var simulators = new Func<int, RandomStream, double>?[Order.Blocks];
        double[] responses = new double[observations?.Length ?? Likelihood.Observations];
        for (int k = 0; k < responses.Length; k++)
        {
            int observation = observations is null ? k : observations[k];
            (int block, int i) = Math.DivRem(Order.Target[observation], RowOrder.BlockRows);
            Func<int, RandomStream, double> simulate = simulators[block] ??= Simulator(block, prepared, scratch);
            responses[k] = simulate(i, stream);
        }

        return responses;
    }

    private static RowLikelihood OfObservations(Likelihood likelihood) =>
        likelihood switch
        {
            RowLikelihood rows => rows,
            AggregatedLikelihood aggregated => aggregated.Areas,
            _ => throw new InputException(
                $"a row of a {likelihood.Family.Name} model has no likelihood of its own; "
                    + "compare such fits by their marginal likelihood"
            ),
        };

    private static RowOrder MergeAlike(RowLikelihood likelihood, PredictorColumns[] predictors)
    {
        ReadOnlyMemory<double>[] values =
        [
            .. predictors.Select(predictor => predictor.Offset),
            .. likelihood.Columns.Select(column => column.Values),
            likelihood.Weights,
        ];
        Slot[] keys =
        [
            .. predictors.SelectMany(predictor => predictor.Slots),
            .. values.Select(column => new Slot(0, Values: column)),
        ];
        return RowOrder.Of(likelihood.Observations, keys, merge: true);
    }

    /// <summary>The density of one observation in each merged row, with its weight.</summary>
    private RecordedDensity Record()
    {
        double[] weights = new double[Order.Rows + Simd.MostLanes];
        if (Likelihood.Weights.IsEmpty)
            weights.AsSpan(0, Order.Rows).Fill(1);
        else
            Order.Arrange(Likelihood.Weights).CopyTo(weights);
        return Likelihood.Record(Order, weights);
    }

    private double[] Normalisers(RowBlock rows, double[] theta)
    {
        double[] values = new double[rows.Rows];
        if (Likelihood.Distribution.NormaliserAt?.Invoke(theta) is not { } normaliser)
            return values;
        for (int i = 0; i < values.Length; i++)
        {
            int row = rows.FirstRow + i;
            values[i] = _density.Value.Counts[row] * normaliser(Likelihood.Outcomes.Span[FirstRows[row]]).Value;
        }

        return values;
    }
}
