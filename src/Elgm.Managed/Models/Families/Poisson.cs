using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static Elgm.Numerics.Recorded;

namespace Elgm.Models;

/// <summary>y ~ Poisson(exp η).</summary>
internal sealed class Poisson() : Counts("poisson")
{
    public override Recorded LogDensity(Row<Recorded> row) =>
        row.Y[0] * row.LogMu() - row.Mu() - LogGamma(row.Y[0] + 1);

    public override T LogZero<T>(T logMean, T[] own) => -T.Exp(logMean);

    public override double Ratio(Row<double> row, double count) => Mean(row) / count;

    public override double Draw(Row<double> row, RandomStream random) => random.NextPoisson(Mean(row));

    public override bool HasClosedForm(Link link) => link == Link.Log;

    /// <summary>Merged rows keep their total and their count.</summary>
    public override RowDensities ClosedForm(Link link, Response[] y, RowOrder order)
    {
        double[] totals = order.Sum(y[0].Values.Span);
        RowDensity[] density = [RowDensity.Of<Formula>(totals, order.Counts, -LogFactorials(y[0].Tally()))];
        return _ => density;
    }

    /// <summary>yη − n exp η.</summary>
    internal readonly struct Formula : IRowFormula
    {
        [MethodImpl(Inline)]
        public Expansion<T> At<T>(T eta, T total, T count)
            where T : struct, ILanes<T>
        {
            T mean = count * LaneMath.Exp(eta);
            return new(total * eta - mean, total - mean, mean, mean);
        }
    }
}
