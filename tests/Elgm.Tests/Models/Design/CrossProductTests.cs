using Elgm.Algebra;
using Elgm.Models;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

[EveryBackend]
public class CrossProductTests
{
    private const int Rows = 1300;

    [Theory, InlineData(3, 0), InlineData(70, 0), InlineData(2, 3), InlineData(25, 3)]
    public void Every_method_gives_the_dense_products(int covariates, int splines)
    {
        var random = new Random(covariates);
        double[] Values() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble() - 0.3)];
        int[] Levels(int count) => [.. Enumerable.Range(0, Rows).Select(_ => random.Next(-1, count))];

        // An intercept, covariates, runs of four columns, and a factor too large for the row-wise method.
        List<Slot> slots = [new(0), .. Enumerable.Range(1, covariates).Select(j => new Slot(j, Values: Values()))];
        int size = 1 + covariates;
        for (int spline = 0; spline < splines; spline++, size += 12)
        {
            int[] first = Levels(9);
            slots.AddRange(Enumerable.Range(size, 4).Select(column => new Slot(column, first, Values())));
        }

        slots.Add(new(size, Levels(450)));
        size += 450;

        var order = RowOrder.Of(Rows, slots, merge: false);
        var z = new DesignMatrix(order, slots.Select(order.Arrange));
        Assert.Equal((covariates >= 20, splines > 0), (z.DenseSlots.Length > 0, z.RowwiseSlots.Length > 0));
        Matrix<double> dense = Matrix<double>.Build.Dense(Rows, size);
        foreach (Slot slot in slots)
        {
            foreach (int row in Enumerable.Range(0, Rows).Where(row => slot.ColumnAt(row) >= 0))
                dense[order.Target[row], slot.ColumnAt(row)] = slot.Values.IsEmpty ? 1 : slot.Values.Span[row];
        }

        var builder = new PatternBuilder(size);
        CrossProduct.Declare(z, z, builder);
        SymmetricPattern pattern = builder.Build();
        var product = new CrossProduct(z, z, pattern);
        var scratch = new BlockScratch(Backend.Default);
        double[] c = Values();
        double[] folded = [.. pattern.Entries().Select(_ => random.NextDouble())];
        double[] matrix = new double[pattern.Count];
        double[] variances = new double[Rows];
        for (int b = 0; b < order.Blocks; b++)
        {
            RowBlock block = order.Block(b);
            product.Add(block, c.AsSpan(block.FirstRow, block.Rows), scratch, matrix);
            product.Variances(block, folded, scratch, variances.AsSpan(block.FirstRow, block.Rows));
        }

        Matrix<double> found = Matrix<double>.Build.Dense(size, size);
        Matrix<double> triangle = Matrix<double>.Build.Dense(size, size);
        foreach ((int p, (int i, int j)) in pattern.Entries().Index())
        {
            found[i, j] = found[j, i] = matrix[p];
            triangle[i, j] = folded[p];
        }

        Matrix<double> expected = dense.TransposeThisAndMultiply(
            Matrix<double>.Build.DiagonalOfDiagonalArray(c) * dense
        );
        Near(0, (found - expected).InfinityNorm(), 1e-9);
        Vector<double> expectedVariances = (dense * triangle).PointwiseMultiply(dense).RowSums();
        Near(0, (expectedVariances - Vector<double>.Build.Dense(variances)).InfinityNorm(), 1e-10);
    }
}
