namespace Elgm.Models;

/// <summary>A dense Q with no hyperparameters. Every pair is an entry, so Σ is known on all of them.</summary>
internal sealed class ConstantPrior(double[,] precision, double logDeterminant, double[] mean)
    : LatentPrior(mean.Length, AllEntries(mean.Length), mean)
{
    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        for (int e = 0; e < Entries.Length; e++)
            destination[e] = precision[Entries[e].Row, Entries[e].Column];
        return logDeterminant;
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination) =>
        throw new ArgumentOutOfRangeException(nameof(which));
}
