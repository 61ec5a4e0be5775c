using System.Numerics;
using System.Runtime.CompilerServices;
using Elgm.Models;

namespace Elgm.Inference;

/// <summary>
/// An increasing map from a coordinate θ to one in which log p(y | θ) is smoother. As an sd goes to zero, or a correlation
/// to one, the likelihood tends to a constant, and so the map levels off too. With θ = log σ and a floor at log c it is
/// log(σᵖ + cᵖ) / p, which for p = 2 is the scale of a variance added to the noise's.
/// </summary>
/// <param name="Floor">Below this θ the map levels off; −∞ if it does not.</param>
/// <param name="Power">p: how fast it does so.</param>
/// <param name="Ceiling">Above this it levels off, with p = 1; ∞ if it does not.</param>
internal sealed record Warp(double Floor, double Power, double Ceiling)
{
    public static Warp None { get; } = new(double.NegativeInfinity, 1, double.PositiveInfinity);

    /// <summary>Where the points are. Outside it the map goes straight on, since nothing shows that the likelihood levels off.</summary>
    public Interval Explored { get; init; } = Interval.Line;

    /// <summary>The result is less this.</summary>
    public double Centre { get; private init; }

    /// <summary>And then divided by this.</summary>
    public double Scale { get; private init; } = 1;

    /// <summary>The same map, moved and scaled to give some values of θ a weighted mean of zero and an sd of one.</summary>
    public Warp Standardised(double[] thetas, double[] weights)
    {
        Warp plain = this with { Centre = 0, Scale = 1 };
        double[] values = plain.Map(thetas);
        double total = weights.Sum();
        double mean = values.Zip(weights, (value, weight) => weight * value).Sum() / total;
        double variance =
            values.Zip(weights, (value, weight) => weight * (value - mean) * (value - mean)).Sum() / total;
        return plain with { Centre = mean, Scale = variance > 0 ? Math.Sqrt(variance) : 1 };
    }

    public double[] Map(double[] thetas)
    {
        double[] padded = Lanewise.Padded(thetas);
        Map(padded, padded);
        return padded[..thetas.Length];
    }

    /// <summary>Maps whole vectors' worth of values.</summary>
    [MethodImpl(Hot)]
    public void Map(ReadOnlySpan<double> thetas, Span<double> destination)
    {
        double lowSlope = double.IsFinite(Explored.Low) ? Slope(Explored.Low) : 0;
        double highSlope = double.IsFinite(Explored.High) ? Slope(Explored.High) : 0;
        for (int i = 0; i < thetas.Length; i += Vector<double>.Count)
        {
            var theta = new Vector<double>(thetas[i..]);
            Vector<double> value = Vector.Clamp(theta, Vector.Create(Explored.Low), Vector.Create(Explored.High));
            Vector<double> beyond = theta - value;
            Vector<double> straight = lowSlope * Vector.Min(beyond, default) + highSlope * Vector.Max(beyond, default);
            if (double.IsFinite(Floor))
                value = Vector.Create(Floor) + Softplus(Power * (value - Vector.Create(Floor))) / Power;
            if (double.IsFinite(Ceiling))
                value = Vector.Create(Ceiling) - Softplus(Vector.Create(Ceiling) - value);
            ((value - Vector.Create(Centre)) / Scale + straight).CopyTo(destination[i..]);
        }
    }

    /// <summary>The map's derivative.</summary>
    public double Slope(double theta)
    {
        theta = Math.Clamp(theta, Explored.Low, Explored.High);
        double slope = 1 / Scale;
        if (double.IsFinite(Floor))
        {
            double excess = Power * (theta - Floor);
            slope /= 1 + Math.Exp(-excess);
            theta = Floor + (Math.Max(excess, 0) + Math.Log(1 + Math.Exp(-Math.Abs(excess)))) / Power;
        }

        return double.IsFinite(Ceiling) ? slope / (1 + Math.Exp(theta - Ceiling)) : slope;
    }

    /// <summary>log(1 + eˣ).</summary>
    [MethodImpl(Inline)]
    private static Vector<double> Softplus(Vector<double> x) =>
        Vector.Max(x, Vector<double>.Zero) + Vector.Log(Vector<double>.One + Vector.Exp(-Vector.Abs(x)));
}
