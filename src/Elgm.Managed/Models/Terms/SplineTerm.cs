using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// <c>s(x)</c>: cubic B-splines on even knots, whose coefficients are a scaled second-order walk (Lang and Brezger, 2004).
/// The curve sums to zero over the data, and is straight beyond them.
/// </summary>
internal sealed class SplineTerm(string name, ReadOnlyMemory<double> x, SplineKnots knots)
    : StructuredTerm(name, x.Length)
{
    public const int DefaultSize = 20;

    private readonly ReadOnlyMemory<double> _x = x;
    private readonly int _size = knots.Size;

    public ReadOnlyMemory<double> X => _x;

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, _size)];

    public override IReadOnlyList<Slot> Slots => field ??= Basis(_x.Span);

    protected override StructureMatrix Structure
    {
        get
        {
            (double[] means, double rows) = (new double[_size], Shards.Total(_x.Length));
            foreach (Slot slot in Slots)
            {
                for (int row = 0; row < _x.Length; row++)
                    means[slot.ColumnAt(row)] += slot.Values.Span[row] / rows;
            }

            Shards.Sum(means);
            StructureMatrix walk = new Walk(2, SmallMatrix.Vector(_size, k => k), null).Structure;
            return walk with { Constraints = [walk.Constraints[0] with { Weights = means }] };
        }
    }

    public override Projection Project(LatentTerm rows) => new(Basis(((SplineTerm)rows)._x.Span));

    internal override void Validate()
    {
        if (!Shards.Varies(_x.Span))
            throw new InputException($"the covariate of the spline '{Label}' is the same in every row");
    }

    public Slot[] Basis(ReadOnlySpan<double> x)
    {
        (double low, double high, _) = knots;
        (int[] first, double[][] b) = (
            new int[x.Length],
            [new double[x.Length], new double[x.Length], new double[x.Length], new double[x.Length]]
        );
        for (int row = 0; row < x.Length; row++)
        {
            double place = (x[row] - low) / (high - low) * (_size - 3);
            first[row] = (int)Math.Clamp(place, 0, _size - 4);
            double u = Math.Clamp(place - first[row], 0, 1),
                v = 1 - u,
                beyond = place - first[row] - u;
            (b[0][row], b[1][row]) = (
                v * v * (v / 6 - beyond / 2),
                2.0 / 3 - u * u * (1 - u / 2) + beyond * u * (1.5 * u - 2)
            );
            (b[3][row], b[2][row]) = (
                u * u * (u / 6 + beyond / 2),
                2.0 / 3 - v * v * (1 - v / 2) - beyond * v * (1.5 * v - 2)
            );
        }

        return [.. b.Select((values, k) => new Slot(k, first, values))];
    }
}
