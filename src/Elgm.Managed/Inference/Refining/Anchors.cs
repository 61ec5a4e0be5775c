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
    private const double LevelVariance = 100;
    private const double NoiseVariance = 0.2;

    // These bounds keep noise from making a component that has no meaning.
    private const double LeastVarianceRatio = 0.1;
    private const double MostSkew = 2;

    /// <summary>(K + noise · I)⁻¹, for K the kernel among the anchors.</summary>
    private double[,] InverseCovariance => field ??= SmallMatrix.Of(All.Length, Covariance).Inverse()!;

    /// <summary>Streams for chains are negative, and so apart from those of draws.</summary>
    public static RandomStream Stream(long seed, int chain) => new(seed, -1L - chain);

    /// <summary>Those of the nearest anchor.</summary>
    public int StepsAt(double[] theta) => All.MaxBy(anchor => Kernel(anchor.Theta, theta))!.Steps;

    /// <summary>The shape at an anchor of any linear functions of the latent field, as it is reported.</summary>
    public Shape ShapeAt(int anchor, ExactConditional exact, Func<double[], double[]> functions, double[] sd)
    {
        var chain = new Chain(exact, Stream(Seed, anchor), All[anchor].Steps);
        var sums = new ShapeSums(sd);
        chain.Settle();
        for (int move = 0; move < Moves; move++)
        {
            chain.Move();
            double[] deviation = functions(exact.Reported(chain.Now.X));
            double[] residual = functions(exact.Reported(chain.Now.Residual));
            sums.Add(deviation, residual);
        }

        return sums.Estimate();
    }

    /// <summary>A node's Gaussian marginals, corrected by the anchors' shapes.</summary>
    public Node Reshape(Node node, Shape[] shapes, Simd simd)
    {
        Shape shape = Smooth(shapes, node.Theta, simd);
        double[] mean = new double[node.Mean.Length];
        double[] sd = new double[mean.Length];
        double[] skew = new double[mean.Length];
        for (int i = 0; i < mean.Length; i++)
        {
            // The shape is in the Gaussian's sds, and the skewness is in the new ones.
            double sdRatio = Math.Sqrt(Math.Max(LeastVarianceRatio, 1 + shape.Widening[i]));
            mean[i] = node.Mean[i] + shape.Shift[i] * node.Sd[i];
            sd[i] = sdRatio * node.Sd[i];
            skew[i] = Math.Clamp(shape.Third[i] / (sdRatio * sdRatio * sdRatio), -MostSkew, MostSkew);
        }

        return node with
        {
            Mean = mean,
            Sd = sd,
            Skew = skew,
        };
    }

    /// <summary>The shape at θ: the anchors' own, weighed by (K + noise · I)⁻¹ k(θ).</summary>
    private Shape Smooth(Shape[] shapes, double[] theta, Simd simd)
    {
        double[] weights = InverseCovariance.Times(Array.ConvertAll(All, anchor => Kernel(anchor.Theta, theta)));
        int size = shapes[0].Shift.Length;
        var sum = new Shape(new double[size], new double[size], new double[size]);
        foreach ((double weight, Shape shape) in weights.Zip(shapes))
        {
            simd.AddScaled(weight, shape.Shift, sum.Shift);
            simd.AddScaled(weight, shape.Widening, sum.Widening);
            simd.AddScaled(weight, shape.Third, sum.Third);
        }

        return sum;
    }

    private double Covariance(int a, int b) => Kernel(All[a].Theta, All[b].Theta) + (a == b ? NoiseVariance : 0);

    /// <summary>level + exp(−r² / (2 · 2²)), where r² is the mean squared distance in sds.</summary>
    private double Kernel(double[] a, double[] b)
    {
        IEnumerable<double> squares = Deviations.Select((sd, j) => Math.Pow((a[j] - b[j]) / sd, 2));
        return LevelVariance + Math.Exp(-squares.DefaultIfEmpty().Average() / 8);
    }
}
