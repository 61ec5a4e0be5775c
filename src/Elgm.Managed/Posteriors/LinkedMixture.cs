using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Posteriors;

/// <summary>The distribution of μ = g⁻¹(η), where η has a mixture's and the link g is increasing.</summary>
internal readonly struct LinkedMixture(LineMixture predictor, Link link)
{
    private static readonly GaussHermite Rule = new(31);

    public Summary Summarize()
    {
        (double mean, double sd) = Moments();
        return new Summary(mean, sd, Quantile(0.025), Quantile(0.5), Quantile(0.975));
    }

    /// <summary>P(μ &gt; threshold) = P(η &gt; g(threshold)).</summary>
    public double ProbabilityAbove(double threshold)
    {
        Interval means = link.Function().Means;
        double limit = link.ToPredictor(Math.Clamp(threshold, means.Low, means.High));
        return predictor.Tail(limit, side: -1);
    }

    private double Quantile(double probability) => link.ToMean(predictor.Quantile(probability));

    private (double Mean, double Sd) Moments()
    {
        if (link == Link.Identity)
            return predictor.Moments;
        var parts = new (double Weight, double Mean, double Sd)[predictor.Parts.Count];
        foreach ((int k, Component part) in predictor.Parts.Index())
        {
            (double mean, double sd) = link == Link.Log && part.IsNormal ? OfLognormal(part) : ByQuadrature(part);
            parts[k] = (part.Weight, mean, sd);
        }

        return Numbers.MixtureMoments(parts);
    }

    /// <summary>E μ = exp(m + s²/2), and Var μ = (E μ)² (exp s² − 1), whose last factor is written so as not to cancel.</summary>
    private static (double Mean, double Sd) OfLognormal(Component part)
    {
        double halfVariance = part.Sd * part.Sd / 2;
        double mean = Math.Exp(part.Mean + halfVariance);
        return (mean, mean * Math.Sqrt(2 * Math.Exp(halfVariance) * Math.Sinh(halfVariance)));
    }

    /// <summary>The rule makes the component a mixture of points.</summary>
    private (double Mean, double Sd) ByQuadrature(Component part)
    {
        var points = new (double Weight, double Mean, double Sd)[Rule.Nodes.Length];
        for (int q = 0; q < points.Length; q++)
            points[q] = (Math.Exp(Rule.LogWeights[q]), link.ToMean(part.At(Rule.Nodes[q])), 0);
        return Numbers.MixtureMoments(points);
    }
}
