using Elgm.Algebra;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>A term whose precision is a constant <see cref="StructureMatrix"/> divided by sd².</summary>
internal abstract class StructuredTerm(string name, int rows) : LatentTerm(name, rows)
{
    protected abstract StructureMatrix Structure { get; }

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows) =>
        [Hyperparameter.Deviation($"sd({Label})", "sd", spread)];

    public override LatentPrior CreatePrior() => new ScaledPrior(Structure);

    private sealed class ScaledPrior(StructureMatrix structure)
        : LatentPrior(structure.Pattern.Size, structure.Pattern.Entries())
    {
        public override int Rank => structure.Rank;

        public override bool IgnoresLevel { get; } =
            structure.Constraints.Sum(constraint => constraint.Values.Length) == structure.Pattern.Size;

        public override IReadOnlyList<Constraint> Constraints => structure.Constraints;

        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            Write(Math.Pow(hyperparameters[0], -2), destination);
            return structure.LogDeterminant - 2 * Rank * Math.Log(hyperparameters[0]);
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            Write(-2 * Math.Pow(hyperparameters[0], -3), destination);
            return -2 * Rank / hyperparameters[0];
        }

        private void Write(double factor, Span<double> destination)
        {
            for (int e = 0; e < structure.Values.Length; e++)
                destination[e] = factor * structure.Values[e];
        }
    }
}
