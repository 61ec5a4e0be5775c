using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The latent field's posterior: π(w | y) ≈ Σ weight · N(w; mean(θ), H(θ)⁻¹).</summary>
/// <param name="Nodes">The components, whose weights are positive and sum to one.</param>
/// <param name="LogEvidence">log p(y).</param>
/// <param name="Count">How many of the rule's own nodes had a weight that matters.</param>
internal sealed record Mixture(Node[] Nodes, double LogEvidence, int Count)
{
    /// <summary>The mean and sd of one latent value.</summary>
    public static (double Mean, double Sd) Moments(Node[] nodes, int index) =>
        Numbers.MixtureMoments([.. nodes.Select(node => (node.Weight, node.Mean[index], node.Sd[index]))]);

    /// <summary>The nodes without the lightest, which are often most of a grid. By default that changes no summary's fifth digit.</summary>
    public static Node[] Heavy(Node[] nodes, double skipping = 1e-6)
    {
        double skipped = 0;
        Node[] kept = [.. nodes.OrderBy(node => node.Weight).SkipWhile(node => (skipped += node.Weight) < skipping)];
        double total = kept.Sum(node => node.Weight);
        return [.. kept.Select(node => node with { Weight = node.Weight / total })];
    }

    /// <summary>
    /// Nodes with negative weights are no distribution. So those of a positive rule are moved and widened to have their
    /// moments; null if that would take more than an sd, or a factor of two.
    /// </summary>
    public static Node[]? Matched(Node[] positive, Node[] signed)
    {
        double[] shift = new double[signed[0].Mean.Length];
        double[] ratio = new double[shift.Length];
        for (int i = 0; i < shift.Length; i++)
        {
            (double mean, double sd) = Moments(positive, i);
            (double wantedMean, double wantedSd) = Moments(signed, i);
            double within = positive.Sum(node => node.Weight * node.Sd[i] * node.Sd[i]);
            shift[i] = wantedMean - mean;
            ratio[i] = Math.Sqrt(1 + (wantedSd * wantedSd - sd * sd) / within);
            if (!(Math.Abs(shift[i]) < sd && ratio[i] is > 0.5 and < 2))
                return null;
        }

        Node Moved(Node node) =>
            node with
            {
                Mean = node.Mean.Plus(1, shift),
                Sd = SmallMatrix.Vector(ratio.Length, i => ratio[i] * node.Sd[i]),
            };
        return Array.ConvertAll(positive, Moved);
    }
}
