using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Q = K C⁻¹ K / (4πκ²sd²) with K = κ²C + G and κ² = 8/range², so log |Q| needs only the smaller factor of K.
/// </summary>
internal sealed class SpdePrior(FiniteElements elements, SparseDeterminant? determinant)
    : LatentPrior(elements.Mass.Length, elements.Entries)
{
    private readonly double _logMass = elements.Mass.Sum(Math.Log);

    public override LatentPrior ForThread(Backend backend) =>
        new SpdePrior(elements, new SparseDeterminant(elements.Plan, backend));

    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        (double kappa2, double scale) = Parameters(hyperparameters);
        Combine(scale * kappa2, 2 * scale, scale / kappa2, destination);
        elements.Stiffness.CopyTo(determinant!.Matrix, 0);
        for (int k = 0; k < Size; k++)
            determinant.Matrix[elements.Neighbours.Starts[k]] += kappa2 * elements.Mass[k];
        return 2 * determinant.Logarithm() - _logMass + Size * Math.Log(scale / kappa2);
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
    {
        // Both sd⁻² and κ² have the derivative −2/x times themselves.
        (double kappa2, double scale) = Parameters(hyperparameters);
        double chain = -2 / hyperparameters[which];
        if (which == 0)
        {
            Combine(chain * scale * kappa2, chain * 2 * scale, chain * scale / kappa2, destination);
            return chain * Size;
        }

        Combine(chain * scale * kappa2, 0, -chain * scale / kappa2, destination);
        double[] inverse = determinant!.FoldedInverse();
        double trace = 0;
        for (int k = 0; k < Size; k++)
            trace += inverse[elements.Neighbours.Starts[k]] * elements.Mass[k];
        return chain * (2 * kappa2 * trace - Size);
    }

    public override void Dispose()
    {
        determinant?.Dispose();
        base.Dispose();
    }

    /// <summary>κ², and 1 / (4π sd²).</summary>
    private static (double Kappa2, double Scale) Parameters(ReadOnlySpan<double> hyperparameters)
    {
        double sd = hyperparameters[0];
        double range = hyperparameters[1];
        return (8 / (range * range), 1 / (4 * Math.PI * sd * sd));
    }

    [MethodImpl(Hot)]
    private void Combine(double c, double g, double gcg, Span<double> destination)
    {
        (double C, double G, double Gcg)[] parts = elements.Parts;
        for (int e = 0; e < parts.Length; e++)
            destination[e] = c * parts[e].C + g * parts[e].G + gcg * parts[e].Gcg;
    }
}
