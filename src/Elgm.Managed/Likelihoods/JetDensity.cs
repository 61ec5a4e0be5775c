using System.Runtime.CompilerServices;
using Elgm.Calculus;
using Elgm.Design;

namespace Elgm.Likelihoods;

/// <summary>
/// The derivatives of a generic density, by jets. The second derivative in a pair of predictors comes from a jet along
/// their sum: ∂ₐ∂_b = ½ (∂²_{a+b} − ∂²ₐ − ∂²_b).
/// </summary>
/// <param name="density">The caller's density.</param>
/// <param name="data">The response's columns and then each row's count, all padded.</param>
/// <param name="theta">The hyperparameters.</param>
/// <param name="inHyperparameter">The hyperparameter that this is the derivative in, or −1 for the density itself.</param>
/// <param name="constant">What to add to the sum over rows.</param>
internal sealed class JetDensity<TDensity>(TDensity density, double[][] data, double[] theta, int inHyperparameter, double constant)
    : RowDensity(constant)
    where TDensity : IDensity
{
    private const int Nothing = -1;

    public override double Evaluate(Simd simd, RowBlock block, RowBuffers rows) =>
        inHyperparameter < 0 ? Expand<SecondOrder>(simd, block, rows, Nothing) : Expand<MixedOrder>(simd, block, rows, rows.Eta.Length + inHyperparameter);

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

    /// <summary>The value, scores and curvatures; in the mixed order, their derivatives in one input (a predictor or, after those, θ).</summary>
    private double Expand<TOrder>(Simd simd, RowBlock block, RowBuffers rows, int input)
        where TOrder : struct, IOrder
    {
        double value = 0;
        foreach ((int pair, (int a, int b)) in rows.Pairs.Index())
        {
            value = simd.Run(new Loop<TOrder>(density, data, theta, block.FirstRow, block.Rows, rows, pair, input));
            for (int i = 0; a != b && i < block.Rows; i++)
                rows.Curvature[pair][i] = (rows.Curvature[pair][i] - rows.Curvature[a][i] - rows.Curvature[b][i]) / 2;
        }

        return value;
    }

    private readonly struct Loop<TOrder>(
        TDensity density, double[][] data, double[] theta, int start, int count, RowBuffers rows, int pair, int input) : ILaneLoop
        where TOrder : struct, IOrder
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            (int predictors, int columns) = (rows.Eta.Length, data.Length - 1);
            Span<Jet<T, TOrder>> inputs = Seed<T>();
            Span<Jet<T, TOrder>> eta = inputs[..predictors], hyper = inputs.Slice(predictors, theta.Length), y = inputs[^columns..];
            (double[] score, double[] curvature) = (pair < predictors ? rows.Score[pair] : rows.Curvature[pair], rows.Curvature[pair]);
            TDensity local = density;
            T sum = 0.0;
            for (int i = 0; i < count; i += T.Count)
            {
                for (int a = 0; a < eta.Length; a++)
                    eta[a].V = T.Load(in rows.Eta[a][i], 0);
                for (int k = 0; k < y.Length; k++)
                    y[k].V = T.Load(in data[k][start + i], 0);
                Jet<T, TOrder> f = local.LogDensity<Jet<T, TOrder>>(eta, y, hyper);

                // The padding has a count of zero, and may be outside the support.
                T times = T.Load(in data[columns][start + i], 0);
                sum += T.Select(T.LessThan(0.0, times), times * (TOrder.IsMixed ? f.E : f.V), 0.0);
                (times * (TOrder.IsMixed ? f.ED : f.D)).Store(ref score[i], 0);
                (-times * (TOrder.IsMixed ? f.EDD : f.DD)).Store(ref curvature[i], 0);
            }

            return sum.Sum();
        }

        /// <summary>The predictors, θ and the response as jets, with their directions set.</summary>
        private Jet<T, TOrder>[] Seed<T>()
            where T : struct, ILanes<T>
        {
            if (!rows.Workspaces.TryGetValue(typeof(Jet<T, TOrder>), out object? kept))
                rows.Workspaces[typeof(Jet<T, TOrder>)] = kept = new Jet<T, TOrder>[rows.Eta.Length + theta.Length + data.Length - 1];
            var inputs = (Jet<T, TOrder>[])kept;
            Array.Clear(inputs);
            for (int j = 0; j < theta.Length; j++)
                inputs[rows.Eta.Length + j].V = theta[j];
            inputs[rows.Pairs[pair].A].D = inputs[rows.Pairs[pair].B].D = 1.0;
            if (input != Nothing)
                inputs[input].E = 1.0;
            return inputs;
        }
    }
}
