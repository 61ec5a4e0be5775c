using Elgm.Algebra;
using Elgm.Data;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>A group that the fit has not seen gets its effects from their prior, and its rows share them.</summary>
/// <param name="group">Each new row's group.</param>
/// <param name="fitted">Each row's place among the fitted groups, or <see cref="Slot.None"/>.</param>
/// <param name="effects">The effects that the rows use.</param>
/// <param name="places">The place of each of those among the fitted effects.</param>
/// <param name="root">The Cholesky factor of the fitted effects' covariance.</param>
internal sealed class NewGroups(LevelCodes group, int[] fitted, GroupEffect[] effects, int[] places, double[,] root)
    : Extrapolation
{
    public override void AddMoments(int first, Span<double> variances, Panel weights)
    {
        for (int i = 0; i < variances.Length; i++)
        {
            if (fitted[first + i] == Slot.None)
                variances[i] += Loadings(first + i).Sum(loading => loading * loading);
        }
    }

    public override void AddDraw(Func<double> normal, Span<double> values, Span<double> eta)
    {
        double[]?[] drawn = new double[group.Levels.Count][];
        for (int row = 0; row < eta.Length; row++)
        {
            if (fitted[row] != Slot.None)
                continue;
            double[] normals = drawn[group.Codes.Span[row]] ??= SmallMatrix.Vector(root.Size(), _ => normal());
            eta[row] += Loadings(row).Dot(normals);
        }
    }

    /// <summary>Lᵀx: what a row multiplies its group's standard normals by.</summary>
    private double[] Loadings(int row)
    {
        double[] x = new double[root.Size()];
        for (int e = 0; e < effects.Length; e++)
            x[places[e]] = effects[e].Covariate.IsEmpty ? 1 : effects[e].Covariate.Span[row];
        return SmallMatrix.Vector(x.Length, b => root.Column(b).Dot(x));
    }
}
