using System.Runtime.CompilerServices;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A link g and its inverse h = g⁻¹.</summary>
/// <param name="link">Its public name.</param>
/// <param name="means">The means that it can give.</param>
internal abstract class LinkFunction(Link link, Interval means)
{
    public Link Link => link;

    public Interval Means => means;

    /// <summary>
    /// Whether h is its own derivative, so that one array can hold all four of <see cref="ExpandWeighted"/>.
    /// </summary>
    public virtual bool IsOwnDerivative => false;

    /// <summary>g(μ), infinite or NaN beyond the range of μ.</summary>
    public abstract double ToPredictor(double mean);

    /// <summary>h(η), in a density.</summary>
    public abstract Recorded Mean(Recorded eta);

    /// <summary>log h(η), in a density.</summary>
    public virtual Recorded LogMean(Recorded eta) => Recorded.Log(Mean(eta));

    /// <summary>log p and log(1 − p) for p = h(η), in a density.</summary>
    public virtual (Recorded LogP, Recorded LogQ) LogProbabilities(Recorded eta) =>
        (LogMean(eta), Recorded.Log1P(-Mean(eta)));

    /// <summary>
    /// s log p + f log(1 − p) with its derivatives written out; null if the link has no such formula.
    /// </summary>
    public virtual ClosedFormDensity? Binomial => null;

    /// <summary>h(η) and its derivatives.</summary>
    public abstract Taylor<double> Expand(double eta);

    /// <summary>Writes weight · h(η) and its three derivatives, for a block of rows.</summary>
    /// <param name="simd">The vector width.</param>
    /// <param name="block">The rows.</param>
    /// <param name="eta">By row of the block.</param>
    /// <param name="weights">By row of the whole order, padded.</param>
    /// <param name="destination">Four arrays like the weights.</param>
    public abstract void ExpandWeighted(
        Simd simd,
        RowBlock block,
        double[] eta,
        double[] weights,
        double[][] destination
    );
}

/// <summary>An inverse link with its first three derivatives, written once for every vector width.</summary>
internal interface IInverseLink
{
    static abstract Taylor<T> At<T>(T eta)
        where T : struct, ILanes<T>;
}

/// <summary>A link whose inverse melts into the loops that use it.</summary>
internal abstract class LinkFunction<TInverse>(Link link, Interval means) : LinkFunction(link, means)
    where TInverse : struct, IInverseLink
{
    [MethodImpl(Hot)]
    public sealed override Taylor<double> Expand(double eta)
    {
        Taylor<Scalar> h = TInverse.At<Scalar>(eta);
        return new(h.Value.Sum(), h.First.Sum(), h.Second.Sum(), h.Third.Sum());
    }

    public sealed override void ExpandWeighted(
        Simd simd,
        RowBlock block,
        double[] eta,
        double[] weights,
        double[][] destination
    ) => simd.Run(new Loop(eta, weights, block.FirstRow, block.Rows, destination));

    private readonly struct Loop(double[] eta, double[] weights, int start, int count, double[][] destination)
        : ILaneLoop
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < count; i += T.Count)
            {
                Taylor<T> h = TInverse.At(T.Load(in eta[i], 0));
                T weight = T.Load(in weights[start + i], 0);
                (weight * h.Value).Store(ref destination[0][start + i], 0);
                (weight * h.First).Store(ref destination[1][start + i], 0);
                (weight * h.Second).Store(ref destination[2][start + i], 0);
                (weight * h.Third).Store(ref destination[3][start + i], 0);
            }

            return 0;
        }
    }
}
