using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The derivatives of a generic density, by jets. The second derivative in a pair of predictors comes from a jet along
/// their sum: ∂ₐ∂_b = ½ (∂²_{a+b} − ∂²ₐ − ∂²_b).
/// </summary>
/// <param name="density">The recorded density.</param>
/// <param name="theta">The hyperparameters.</param>
/// <param name="inHyperparameter">
/// The hyperparameter that this is the derivative in, or <see cref="Nothing"/> for the density itself.
/// </param>
/// <param name="constant">The part that was not recorded.</param>
internal sealed class JetDensity(RecordedDensity density, double[] theta, int inHyperparameter, double constant)
    : RowDensity(constant)
{
    /// <summary>In place of an input, where no derivative is taken in one.</summary>
    public const int Nothing = -1;

    private readonly TableEntry[]?[] _tables = density.Tables(theta, inHyperparameter);

    public override double Evaluate(Simd simd, RowBlock block, RowBuffers rows) =>
        inHyperparameter == Nothing
            ? Expand<SecondOrder>(simd, block, rows, Nothing)
            : Expand<MixedOrder>(simd, block, rows, rows.Eta.Length + inHyperparameter);

    public override void Contract(Simd simd, RowBlock block, RowBuffers rows)
    {
        for (int c = 0; c < rows.Eta.Length; c++)
        {
            Expand<MixedOrder>(simd, block, rows, c);
            Array.Clear(rows.Skew[c]);
            for (int pair = 0; pair < rows.Pairs.Length; pair++)
                simd.AddProduct(rows.Variance[pair].AsSpan(0, block.Rows), rows.Curvature[pair], rows.Skew[c]);
        }
    }

    /// <summary>
    /// The value, scores and curvatures; in the mixed order, their derivatives in one input (a predictor or, after
    /// those, θ).
    /// </summary>
    private double Expand<TOrder>(Simd simd, RowBlock block, RowBuffers rows, int input)
        where TOrder : struct, IOrder
    {
        double value = 0;
        for (int pair = 0; pair < rows.Pairs.Length; pair++)
        {
            (int a, int b) = rows.Pairs[pair];
            value = simd.Run(new Loop<TOrder>(density, theta, _tables, block.FirstRow, block.Rows, rows, pair, input));
            if (a == b)
                continue;
            for (int i = 0; i < block.Rows; i++)
                rows.Curvature[pair][i] = (rows.Curvature[pair][i] - rows.Curvature[a][i] - rows.Curvature[b][i]) / 2;
        }

        return value;
    }

    private readonly struct Loop<TOrder>(
        RecordedDensity density,
        double[] theta,
        TableEntry[]?[] tables,
        int start,
        int count,
        RowBuffers rows,
        int pair,
        int input
    ) : ILaneLoop
        where TOrder : struct, IOrder
    {
        // Vectors per step and turn: enough to pay for the dispatch, and few enough for a short tape to stay in the
        // cache.
        private const int Stride = 8;

        private const int ByRow = RecordedDensity.FromEta | RecordedDensity.FromResponse;

        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            Jet<T, TOrder>[] storage = Prepare<T>();
            double[] curvature = rows.Curvature[pair];

            // The score along a sum of two predictors is not wanted, so the curvature overwrites it.
            double[] score = pair < rows.Eta.Length ? rows.Score[pair] : curvature;
            T sum = 0.0;
            for (int first = 0; first < count; first += Stride * T.Count)
            {
                int vectors = Math.Min(Stride, (count - first + T.Count - 1) / T.Count);
                Replay(storage, first, vectors);
                for (int v = 0; v < vectors; v++)
                {
                    int i = first + v * T.Count;
                    ref Jet<T, TOrder> f = ref storage[storage.Length - Stride + v];

                    // The padding has a count of zero, and may be outside the support.
                    T times = T.Load(in density.Counts[start + i], 0);
                    T value = T.Select(T.LessThan(0.0, times), times * (TOrder.IsMixed ? f.E : f.V), 0.0);
                    value.Store(ref rows.Value[i], 0);
                    sum += value;
                    (times * (TOrder.IsMixed ? f.ED : f.D)).Store(ref score[i], 0);
                    (-times * (TOrder.IsMixed ? f.EDD : f.DD)).Store(ref curvature[i], 0);
                }
            }

            return sum.Sum();
        }

        /// <summary>Computes every step that varies by row, for some vectors of rows.</summary>
        [MethodImpl(Inline)]
        private void Replay<T>(Jet<T, TOrder>[] storage, int first, int vectors)
            where T : struct, ILanes<T>
        {
            TapeStep[] steps = density.Tape.Steps;
            for (int k = 0; k < steps.Length; k++)
            {
                Span<Jet<T, TOrder>> jets = storage.AsSpan(k * Stride, vectors);
                if (density.Known[k] is { } known)
                    Load(known.AsSpan(start + first), jets);
                else if (tables[k] is { } table)
                    LookUp(table, density.Kinds!.OfRow.AsSpan(start + first, vectors * T.Count), jets);
                else if (steps[k] is { Operation: Operation.Input, Sources: RecordedDensity.FromEta })
                    Load(rows.Eta[(int)steps[k].Number].AsSpan(first), jets);
                else if ((steps[k].Sources & ByRow) != 0)
                    density.Tape.Replay(k, storage, Stride, vectors);
            }
        }

        [MethodImpl(Inline)]
        private static void Load<T>(ReadOnlySpan<double> values, Span<Jet<T, TOrder>> jets)
            where T : struct, ILanes<T>
        {
            for (int v = 0; v < jets.Length; v++)
                jets[v].V = T.Load(in values[v * T.Count], 0);
        }

        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        private static void LookUp<T>(TableEntry[] table, ReadOnlySpan<int> kinds, Span<Jet<T, TOrder>> jets)
            where T : struct, ILanes<T>
        {
            Span<double> values = stackalloc double[Stride * Simd.MostLanes];
            Span<double> slopes = stackalloc double[Stride * Simd.MostLanes];
            for (int i = 0; i < kinds.Length; i++)
            {
                TableEntry entry = table[kinds[i]];
                values[i] = entry.Value;
                slopes[i] = entry.Slope;
            }

            for (int v = 0; v < jets.Length; v++)
            {
                jets[v].V = T.Load(in values[v * T.Count], 0);
                jets[v].E = T.Load(in slopes[v * T.Count], 0);
            }
        }

        /// <summary>
        /// The tape's storage, with the inputs' directions set and every step that no row affects computed.
        /// </summary>
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        private Jet<T, TOrder>[] Prepare<T>()
            where T : struct, ILanes<T>
        {
            TapeStep[] steps = density.Tape.Steps;
            if (!rows.Workspaces.TryGetValue(typeof(Jet<T, TOrder>), out object? kept))
            {
                kept = new Jet<T, TOrder>[steps.Length * Stride];
                rows.Workspaces[typeof(Jet<T, TOrder>)] = kept;
            }

            var storage = (Jet<T, TOrder>[])kept;
            for (int k = 0; k < steps.Length; k++)
            {
                if (steps[k].Operation == Operation.Input && density.Known[k] is null)
                    storage[k * Stride] = Input<T>((int)steps[k].Number);
                else if ((steps[k].Sources & ByRow) == 0)
                    density.Tape.Replay(k, storage, Stride, 1);
                else
                    continue;

                for (int v = 1; v < Stride; v++)
                    storage[k * Stride + v] = storage[k * Stride].Copy();
            }

            return storage;
        }

        /// <summary>A predictor, whose value is loaded later, or a hyperparameter.</summary>
        [MethodImpl(Inline)]
        private Jet<T, TOrder> Input<T>(int place)
            where T : struct, ILanes<T> =>
            new()
            {
                V = place < rows.Eta.Length ? 0 : theta[place - rows.Eta.Length],
                D = place == rows.Pairs[pair].A || place == rows.Pairs[pair].B ? 1 : 0,
                E = place == input ? 1 : 0,
            };
    }
}
