using Elgm.Numerics;
using MathNet.Numerics;

namespace Elgm.Inference;

/// <summary>
/// The error of the Laplace approximation at one θ, log E[exp r] under the Gaussian. Importance sampling would fail in
/// high dimension, so this climbs from the Gaussian to the posterior by rungs, with Bennett's ratio between each two.
/// </summary>
internal static class Bridge
{
    /// <summary>As many as keep the sd of the log ratio between neighbours to about 1.5.</summary>
    public static int Rungs(double spread) => (int)Math.Clamp(Math.Ceiling(spread / 1.5), 1, 16);

    /// <summary>Values of r at a heat. Those of the Gaussian itself may fall outside the support, and then count as −∞.</summary>
    public static double[] Sample(ExactConditional exact, double heat, int count, int steps, RandomStream stream)
    {
        if (heat == 0)
        {
            return SmallMatrix.Vector(count, _ =>
                exact.Deviation(stream) is var x
                && exact.LogDensity(exact.Centre.Plus(1, x), new double[x.Length]) - exact.Top + exact.Energy(x)
                    is var r
                && !double.IsNaN(r)
                    ? r
                    : double.NegativeInfinity
            );
        }

        var chain = new Chain(exact, stream, steps, heat);
        chain.Settle();
        return SmallMatrix.Vector(count, _ =>
        {
            chain.Move();
            return chain.Remainder;
        });
    }

    /// <summary>From equally many values at each of the evenly spaced heats from 0 to 1.</summary>
    public static double LogRatio(double[][] samples) =>
        samples
            .Zip(samples.Skip(1), (colder, warmer) =>
            {
                double gap = 1.0 / (samples.Length - 1),
                    low = gap * warmer.Min() - 50,
                    high = gap * warmer.Max() + 50;
                for (int halving = 0; halving < 60; halving++)
                {
                    double middle = (low + high) / 2;
                    bool isShort =
                        colder.Sum(r => SpecialFunctions.Logistic(gap * r - middle))
                        > warmer.Sum(r => SpecialFunctions.Logistic(middle - gap * r));
                    (low, high) = isShort ? (middle, high) : (low, middle);
                }

                return low;
            })
            .Sum();
}
