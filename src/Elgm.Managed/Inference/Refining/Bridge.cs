using Elgm.Numerics;
using MathNet.Numerics;

namespace Elgm.Inference;

/// <summary>
/// The error of the Laplace approximation at one θ, log E[exp r] under the Gaussian. Importance sampling would fail in
/// high dimension, so this climbs from the Gaussian to the posterior by rungs, with Bennett's ratio between each two.
/// </summary>
internal static class Bridge
{
    private const int MostRungs = 16;

    // The sd of the log ratio between neighbours, at which they still overlap well.
    private const double SpreadPerRung = 1.5;

    // This far from all of the warmer rung's log ratios, each of its logistic terms is 0 or 1 to within 1e-21.
    private const double BracketMargin = 50;

    private const int Halvings = 60;

    /// <summary>How many rungs suit this sd of r.</summary>
    public static int Rungs(double spread) => (int)Math.Clamp(Math.Ceiling(spread / SpreadPerRung), 1, MostRungs);

    /// <summary>Values of r at a heat. Those of the Gaussian itself may fall outside the support, and then count as −∞.</summary>
    public static double[] Sample(ExactConditional exact, double heat, int count, int steps, RandomStream stream)
    {
        if (heat == 0)
            return SmallMatrix.Vector(count, _ => RemainderAt(exact, exact.Deviation(stream)));

        var chain = new Chain(exact, stream, steps, heat);
        chain.Settle();
        return SmallMatrix.Vector(count, _ =>
        {
            chain.Move();
            return chain.Remainder;
        });
    }

    /// <summary>From equally many values at each of the evenly spaced heats from 0 to 1.</summary>
    public static double LogRatio(double[][] samples)
    {
        double heatGap = 1.0 / (samples.Length - 1);
        double sum = 0;
        for (int rung = 1; rung < samples.Length; rung++)
            sum += BennettRatio(samples[rung - 1], samples[rung], heatGap);
        return sum;
    }

    /// <summary>r(x) = f(centre + x) − f(mode) + ½xᵀHx.</summary>
    private static double RemainderAt(ExactConditional exact, double[] x)
    {
        double logDensity = exact.LogDensity(exact.Centre.Plus(1, x), gradient: new double[x.Length]);
        double remainder = logDensity - exact.Top + exact.Energy(x);
        return double.IsNaN(remainder) ? double.NegativeInfinity : remainder;
    }

    /// <summary>
    /// The log ratio c of two neighbours' normalising constants, by bisection. With σ the logistic function, it solves
    /// Σ_colder σ(gap · r − c) = Σ_warmer σ(c − gap · r).
    /// </summary>
    private static double BennettRatio(double[] colder, double[] warmer, double heatGap)
    {
        double low = heatGap * warmer.Min() - BracketMargin;
        double high = heatGap * warmer.Max() + BracketMargin;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            double fromColder = colder.Sum(r => SpecialFunctions.Logistic(heatGap * r - middle));
            double fromWarmer = warmer.Sum(r => SpecialFunctions.Logistic(middle - heatGap * r));
            if (fromColder > fromWarmer)
                low = middle;
            else
                high = middle;
        }

        return low;
    }
}
