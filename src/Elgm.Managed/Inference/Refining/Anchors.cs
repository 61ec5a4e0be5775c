using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>A value of θ at which the latent field is sampled, and the steps that its chain was tuned to.</summary>
internal sealed record Anchor(double[] Theta, int Steps);

/// <summary>The anchors of a refined fit. What is learnt at them is smoothed over θ, and so reaches every node.</summary>
/// <param name="All">The anchors.</param>
/// <param name="Moves">The length of each one's chain.</param>
/// <param name="Deviations">The sd of each coordinate of θ.</param>
/// <param name="Seed">The fit's seed.</param>
internal sealed record Anchors(Anchor[] All, int Moves, double[] Deviations, long Seed)
{
    // The smoother is a Gaussian process: a level, a part that changes over two sds in each coordinate, and noise.
    private const double Level = 100,
        Noise = 0.2;

    private double[,] Inverse =>
        field ??= SmallMatrix
            .Of(All.Length, (a, b) => Kernel(All[a].Theta, All[b].Theta) + (a == b ? Noise : 0))
            .Inverse()!;

    /// <summary>Streams for chains are negative, and so apart from those of draws.</summary>
    public static RandomStream Stream(long seed, int chain) => new(seed, -1L - chain);

    public int StepsAt(double[] theta) => All.MaxBy(anchor => Kernel(anchor.Theta, theta))!.Steps;

    /// <summary>The shape at an anchor of any linear functions of the latent field, as it is reported.</summary>
    public Shape ShapeAt(int anchor, ExactConditional exact, Func<double[], double[]> functions, double[] sd)
    {
        (var chain, var sums) = (new Chain(exact, Stream(Seed, anchor), All[anchor].Steps), new ShapeSums(sd));
        chain.Settle();
        for (int move = 0; move < Moves; move++)
        {
            chain.Move();
            sums.Add(functions(exact.Reported(chain.Now.X)), functions(exact.Reported(chain.Now.Residual)));
        }

        return sums.Estimate();
    }

    /// <summary>A node's Gaussian marginals, corrected by the anchors' shapes.</summary>
    public Node Reshape(Node node, Shape[] shapes, Simd simd)
    {
        // These bounds keep noise from making a component that has no meaning.
        const double LeastVariance = 0.1,
            MostSkew = 2;
        double[] weights = Inverse.Times([.. All.Select(anchor => Kernel(anchor.Theta, node.Theta))]);
        double[] Smooth(Func<Shape, double[]> part)
        {
            double[] sum = new double[node.Mean.Length];
            foreach ((double weight, Shape shape) in weights.Zip(shapes))
                simd.AddScaled(weight, part(shape), sum);
            return sum;
        }

        (double[] mean, double[] sd, double[] skew) = (
            Smooth(shape => shape.Shift),
            Smooth(shape => shape.Widening),
            Smooth(shape => shape.Third)
        );
        for (int i = 0; i < mean.Length; i++)
        {
            double ratio = Math.Sqrt(Math.Max(LeastVariance, 1 + sd[i]));
            (mean[i], sd[i], skew[i]) = (
                node.Mean[i] + mean[i] * node.Sd[i],
                ratio * node.Sd[i],
                Math.Clamp(skew[i] / (ratio * ratio * ratio), -MostSkew, MostSkew)
            );
        }

        return node with
        {
            Mean = mean,
            Sd = sd,
            Skew = skew,
        };
    }

    private double Kernel(double[] a, double[] b) =>
        Level + Math.Exp(-Deviations.Select((sd, j) => Math.Pow((a[j] - b[j]) / sd, 2)).DefaultIfEmpty().Average() / 8);
}
