using Elgm.Algebra;
using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// <c>bym2(r)</c>: b = sd (√(1 − φ) v + √φ u), with v independent and u a scaled <c>besag</c> (Riebler and others,
/// 2016).
/// The latent values are b and then u, which keeps Q sparse.
/// </summary>
internal sealed class Bym2Term(string name, LevelCodes regions, Func<Graph> graph) : BesagTerm(name, regions, graph)
{
    public override IReadOnlyList<EffectSet> Effects =>
        [base.Effects[0], base.Effects[0] with { Label = $"spatial({Label})" }];

    public static new LatentTerm Read(ITermCall call)
    {
        call.Expect(columns: 1, "graph");
        return new Bym2Term(call.Label, call.Groups(), GraphOf(call));
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows) =>
        [
            .. base.Hyperparameters(spread, rows),
            new($"phi({Label})", "phi", new Interval(0, 1), Prior.Uniform(0, 1), start: 0.5),
        ];

    public override LatentPrior CreatePrior() => new Bym2Prior(Structure, Structure.Pattern.Size);

    /// <summary>
    /// Given u, b has the mean sd √φ u and the variance sd² (1 − φ). The entries are those of b, of b with u, and of u.
    /// </summary>
    private sealed class Bym2Prior(StructureMatrix spatial, int n)
        : LatentPrior(
            2 * n,
            [
                .. Enumerable.Range(0, 2 * n).Select(i => (i, i % n)),
                .. spatial.Pattern.Entries().Select(entry => (n + entry.Row, n + entry.Column)),
            ]
        )
    {
        public override int Rank => n + spatial.Rank;

        public override IReadOnlyList<Constraint> Constraints =>
            [.. spatial.Constraints.Select(constraint => constraint.Renumber(i => n + i))];

        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            double sd = hyperparameters[0];
            double phi = hyperparameters[1];
            spatial.Values.CopyTo(destination[(2 * n)..]);
            Write(1 / (sd * sd * (1 - phi)), -Math.Sqrt(phi) / (sd * (1 - phi)), phi / (1 - phi), destination);
            return spatial.LogDeterminant - n * Math.Log(sd * sd * (1 - phi));
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            double sd = hyperparameters[0];
            double root = Math.Sqrt(hyperparameters[1]);
            double rest = 1 - hyperparameters[1];
            destination.Slice(2 * n, spatial.Values.Length).Clear();
            if (which == 0)
            {
                Write(-2 / (sd * sd * sd * rest), root / (sd * sd * rest), 0, destination);
                return -2 * n / sd;
            }

            double cross = -(root + 1 / root) / (2 * sd * rest * rest);
            Write(1 / (sd * sd * rest * rest), cross, 1 / (rest * rest), destination);
            return n / rest;
        }

        /// <summary>Writes the diagonals of b and of b with u, and adds to that of u.</summary>
        private void Write(double total, double cross, double extra, Span<double> destination)
        {
            destination[..n].Fill(total);
            destination.Slice(n, n).Fill(cross);
            foreach (int diagonal in spatial.Pattern.Starts[..^1])
                destination[2 * n + diagonal] += extra;
        }
    }
}
