using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The latent mode at one θ with its slopes, from which the search for it at another θ starts.</summary>
/// <param name="Theta">Where it was found.</param>
/// <param name="Mode">ŵ.</param>
/// <param name="Slopes">The derivative of ŵ in each hyperparameter, on its natural scale.</param>
internal sealed record LatentGuess(double[] Theta, double[] Mode, double[][] Slopes)
{
    /// <summary>ŵ + (dŵ/dθ) Δθ.</summary>
    public double[] At(HyperSpace space, double[] theta)
    {
        double[] change = space.Jacobian(Theta).Times(theta.Plus(-1, Theta));
        double[] guess = [.. Mode];
        for (int j = 0; j < change.Length; j++)
        {
            double[] slope = Slopes[space.Free[j]];
            for (int i = 0; i < guess.Length; i++)
                guess[i] += change[j] * slope[i];
        }

        return guess;
    }
}
