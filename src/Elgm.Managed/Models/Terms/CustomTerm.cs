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

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows) =>
        precision.Hyperparameters;

    public override LatentPrior CreatePrior()
    {
        List<(int Row, int Column)> entries = [];
        Real[] start = [.. precision.Hyperparameters.Select(hyperparameter => new Real(hyperparameter.Start))];
        precision.Build<Real>(start, (row, column, _) => entries.Add((row, column)));
        RequireOneTriangle(entries);

        var builder = new PatternBuilder(levels.Count);
        foreach ((int row, int column) in entries)
            builder.Add(row, column);
        return new CustomPrior(Label, precision, [.. entries], builder.Build(), null);
    }

    public override Projection Project(LatentTerm rows)
    {
        var given = new LevelCodes(Label, rows.Slots[0].Index, rows.Effects[0].Levels);
        return new([rows.Slots[0] with { Index = given.PlacesAmong(levels, "the fitted term") }]);
    }

    private void RequireOneTriangle(List<(int Row, int Column)> entries)
    {
        var given = entries.ToHashSet();
        foreach ((int row, int column) in entries)
        {
            if (Math.Min(row, column) < 0 || Math.Max(row, column) >= levels.Count)
            {
                throw new InputException(
                    $"the precision of '{Label}' has an entry ({row}, {column}), "
                        + $"but its levels are numbered 0 to {levels.Count - 1}"
                );
            }

            if (row != column && given.Contains((column, row)))
            {
                throw new InputException(
                    $"the precision of '{Label}' has both ({row}, {column}) and its mirror image, "
                        + "which would count twice; give one triangle"
                );
            }
        }
    }

    private sealed class CustomPrior(
        string name,
        IPrecision precision,
        (int Row, int Column)[] calls,
        SymmetricPattern pattern,
        Backend? backend
    ) : LatentPrior(pattern.Size, pattern.Entries())
    {
        private readonly SparseDeterminant? _determinant = backend is null
            ? null
            : new(new SharedPlan(pattern), backend);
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
