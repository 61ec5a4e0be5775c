namespace Elgm.Models;

/// <summary>A density of one for each of some values.</summary>
internal sealed class FlatPrior(int size) : LatentPrior(size, [])
{
    public override int Rank => 0;

    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination) => 0;

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination) =>
        throw new ArgumentOutOfRangeException(nameof(which));
}
