namespace Elgm.Inference;

/// <summary>What the refined strategy adds to the Laplace approximation.</summary>
/// <param name="Surface">The surface with the error in its slope removed.</param>
/// <param name="Peak">Its mode.</param>
/// <param name="Level">The constant that it still lacks.</param>
/// <param name="Anchors">Where the latent field was sampled.</param>
/// <param name="Shapes">How the latent values' marginals differ from the Gaussian's at each anchor.</param>
internal sealed record Refinement(Surface Surface, Peak Peak, double Level, Anchors Anchors, Shape[] Shapes)
{
    /// <summary>Corrects a mixture of Gaussians on that surface.</summary>
    public Mixture Apply(Mixture mixture)
    {
        Engine engine = Surface.Engine;
        var nodes = new Node[mixture.Nodes.Length];
        engine.Share(nodes.Length, n => nodes[n] = Anchors.Reshape(mixture.Nodes[n], Shapes, engine.Plan.Backend.Simd));
        return mixture with { Nodes = nodes, LogEvidence = mixture.LogEvidence + Level };
    }
}
