using Elgm.Algebra;
using Elgm.Data;
using Elgm.Numerics;
using Jet = Elgm.Numerics.Jet<Elgm.Numerics.Scalar, Elgm.Numerics.SecondOrder>;

namespace Elgm.Models;

/// <summary>A latent value for each level of a factor, with the caller's own Q(θ).</summary>
internal sealed class CustomTerm(
    string name,
    ReadOnlyMemory<int> codes,
    IReadOnlyList<string> levels,
    IPrecision precision,
    ReadOnlyMemory<double> weights
) : LatentTerm(name, codes.Length)
{
    public override IReadOnlyList<EffectSet> Effects => [new(Label, levels)];

    public override IReadOnlyList<Slot> Slots => [new(0, codes, weights)];

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread) => precision.Hyperparameters;

    public override LatentPrior CreatePrior()
    {
        var entries = new List<(int Row, int Column)>();
        precision.Build<Real>([.. precision.Hyperparameters.Select(h => new Real(h.Start))], (row, column, _) =>
            entries.Add((row, column))
        );
        var builder = new PatternBuilder(levels.Count);
        foreach ((int row, int column) in entries)
        {
            if (Math.Min(row, column) < 0 || Math.Max(row, column) >= levels.Count)
                throw new InputException(
                    $"the precision of '{Label}' has an entry ({row}, {column}), but its levels are numbered 0 to {levels.Count - 1}"
                );
            builder.Add(row, column);
        }

        var given = entries.ToHashSet();
        if (
            entries.Find(entry => entry.Row != entry.Column && given.Contains((entry.Column, entry.Row))) is var twice
            && twice != default
        )
            throw new InputException(
                $"the precision of '{Label}' has both {twice} and its mirror image, which would count twice; give one triangle"
            );
        return new CustomPrior(Label, precision, [.. entries], builder.Build(), null);
    }

    public override Projection Project(LatentTerm rows) =>
        new([
            rows.Slots[0] with
            {
                Index = new LevelCodes(Label, rows.Slots[0].Index, rows.Effects[0].Levels).PlacesAmong(
                    levels,
                    "the fitted term"
                ),
            },
        ]);

    private sealed class CustomPrior(
        string name,
        IPrecision precision,
        (int Row, int Column)[] calls,
        SymmetricPattern pattern,
        Backend? backend
    ) : LatentPrior(pattern.Size, pattern.Entries())
    {
        private readonly SparseDeterminant? _determinant = backend is null ? null : new(pattern, backend);
        private readonly int[] _positions = Array.ConvertAll(calls, call => pattern.PositionOf(call.Row, call.Column));

        public override LatentPrior ForThread(Backend own) => new CustomPrior(name, precision, calls, pattern, own);

        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            Build(hyperparameters, -1).CopyTo(_determinant!.Matrix, 0);
            _determinant.Matrix.CopyTo(destination);
            return _determinant.Logarithm();
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            double[] derivative = Build(hyperparameters, which);
            derivative.CopyTo(destination);
            return derivative.Dot(_determinant!.FoldedInverse());
        }

        public override void Dispose()
        {
            _determinant?.Dispose();
            base.Dispose();
        }

        /// <summary>Q, or its derivative in one hyperparameter.</summary>
        private double[] Build(ReadOnlySpan<double> hyperparameters, int which)
        {
            double[] values = new double[pattern.Count];
            int call = 0;
            precision.Build<Jet>(
                [.. hyperparameters.ToArray().Select((value, j) => new Jet { V = value, D = j == which ? 1 : 0 })],
                (row, column, value) =>
                {
                    if (call == calls.Length || calls[call] != (row, column))
                        throw Changed();
                    values[_positions[call++]] += (which < 0 ? value.V : value.D).Sum();
                }
            );
            return call == calls.Length ? values : throw Changed();
        }

        private InputException Changed() =>
            new($"the precision of '{name}' must give the same entries in the same order at every θ");
    }
}
