namespace Elgm.Inference;

/// <summary>What an evaluation gives beside its value.</summary>
[Flags]
internal enum Wanted
{
    Value = 0,
    Gradient = 1,
    Moments = 2,

    /// <summary>With the gradient, the derivatives of the latent mode.</summary>
    ModeSlopes = 4,
}
