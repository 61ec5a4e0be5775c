using Elgm.Data;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// <c>s(x)</c>: cubic B-splines on even knots, whose coefficients are a scaled second-order walk (Lang and Brezger,
/// 2004).
/// The curve sums to zero over the data, and is straight beyond them.
/// </summary>
internal sealed class SplineTerm(string name, NumberColumn x, SplineKnots knots) : StructuredTerm(name, x.Values.Length)
{
    public const int DefaultSize = 20;

    public ReadOnlyMemory<double> X => x.Values;

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, knots.Size)];

    public override IReadOnlyList<Slot> Slots => field ??= Basis(X.Span);

    protected override StructureMatrix Structure
    {
        get
        {
            StructureMatrix walk = new Walk(2, SmallMatrix.Vector(knots.Size, k => k), null).Structure;
            return walk with { Constraints = [walk.Constraints[0] with { Weights = BasisMeans() }] };
        }
    }

    public static SplineTerm Read(ITermCall call)
    {
        call.Expect(columns: 1, "k");
        NumberColumn x = call.Numbers();
        double[] knots = call.Settle("knots", () =>
        {
            SplineKnots chosen = call.Rules.Knots(call.Label, x, call.Number("k"));
            return [chosen.Low, chosen.High, chosen.Size];
        });
        return new(call.Label, x, SplineKnots.Of(call.Label, knots[0], knots[1], knots[2]));
    }

    public override Projection Project(LatentTerm rows) => new(Basis(((SplineTerm)rows).X.Span));

    /// <summary>The four B-splines that are not zero at each point.</summary>
    public Slot[] Basis(ReadOnlySpan<double> points)
    {
        int count = points.Length;
        int intervals = knots.Size - 3;
        int[] first = new int[count];
        double[][] splines = [new double[count], new double[count], new double[count], new double[count]];
        for (int row = 0; row < count; row++)
        {
            double place = (points[row] - knots.Low) / (knots.High - knots.Low) * intervals;
            first[row] = (int)Math.Clamp(place, 0, intervals - 1);

            // Each is its cubic at u, the share of the way through the interval, plus its slope times what lies beyond.
            double u = Math.Clamp(place - first[row], 0, 1);
            double v = 1 - u;
            double beyond = place - first[row] - u;
            splines[0][row] = v * v * (v / 6 - beyond / 2);
            splines[1][row] = 2.0 / 3 - u * u * (1 - u / 2) + beyond * u * (1.5 * u - 2);
            splines[2][row] = 2.0 / 3 - v * v * (1 - v / 2) - beyond * v * (1.5 * v - 2);
            splines[3][row] = u * u * (u / 6 + beyond / 2);
        }

        return [.. splines.Select((values, k) => new Slot(k, first, values))];
    }

    internal override void Validate()
    {
        if (!x.Varies())
            throw new InputException($"the covariate of the spline '{Label}' is the same in every row");
    }

    /// <summary>Each B-spline's mean over the data.</summary>
    private double[] BasisMeans()
    {
        double[] means = new double[knots.Size];
        double rows = x.Count();
        foreach (Slot slot in Slots)
        {
            for (int row = 0; row < X.Length; row++)
                means[slot.ColumnAt(row)] += x.WeightOf(row) * slot.Values.Span[row] / rows;
        }

        x.CompleteSums(means);
        return means;
    }
}
