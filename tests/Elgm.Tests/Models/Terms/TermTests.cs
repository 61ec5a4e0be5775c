using Elgm.Models;
using Elgm.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Elgm.Tests;

/// <summary>Each latent term against the covariance that defines it, under a Gaussian response where all is closed form.</summary>
[EveryBackend]
public sealed class TermTests : IDisposable
{
    private const int Rows = 60;
    private const double Sd = 0.8,
        Rho = 0.6,
        Phi = 0.3,
        Noise = 0.5,
        Wide = 1e5;

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    // Two components and an island. Region 3 has no data.
    private static readonly (int, int)[] Pairs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (5, 6), (6, 7)];
    private static readonly double[] Uneven = [0, 1, 1.5, 4, 5, 7, 7.25, 9];

    // The last rows are new: later and earlier times, and an unseen replicate.
    private static readonly double[] Time = [.. Column(row => row * row % 11 + 2), 14, 15, 0, 5, 6, 14],
        Copy = [.. Column(row => row % 3), 0, 0, 1, 3, 3, 2];
    private static readonly double[] X = [.. Column(row => Math.Sin(3 * row)), 0.5, 1, -1, 0.2, 0.4, 0.9],
        Knot = [.. Column(row => Uneven[row % 8]), 0, 1, 4, 5, 7, 9];
    private static readonly double[] Region = [.. Column(row => (row % 8 + 4) % 9), 3, 3, 8, 0, 1, 2],
        Y = Column(row => Math.Cos(row) + Time[row] / 5);

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [
        InlineData("ar1(t)"),
        InlineData("ar1(t, replicate = c)"),
        InlineData("ar1(t, by = x, name = \"u\")"),
        InlineData("iid(r, over = ar1(t), replicate = c)")
    ]
    [
        InlineData("rw1(k)"),
        InlineData("rw2(k)"),
        InlineData("rw1(k, cyclic = true)"),
        InlineData("rw2(k, period = 12)"),
        InlineData("rw1(k, replicate = c, by = x)")
    ]
    [
        InlineData("s(x, k = 7)"),
        InlineData("besag(r, graph = GRAPH)"),
        InlineData("bym2(r, graph = GRAPH)"),
        InlineData("bym2(r, graph = GRAPH, over = ar1(t))")
    ]
    [
        InlineData("generic(r + 1, precision = PROPER)"),
        InlineData("generic(r + 1, precision = SINGULAR)"),
        InlineData("rw1(k) + besag(r, graph = GRAPH)")
    ]
    public void The_evidence_and_the_predictions_are_those_of_the_dense_definition(string term)
    {
        int count = term.StartsWith("iid", StringComparison.Ordinal) ? Rows : Time.Length;
        (Func<int, int, double> covariance, int flat) = Definition(term);
        Matrix<double> all = Build.Dense(count, count, (i, j) => 4 + covariance(i, j)),
            cross = all.SubMatrix(0, count, 0, Rows);
        var seen = (all.SubMatrix(0, Rows, 0, Rows) + Noise * Noise * Build.DenseIdentity(Rows)).Cholesky();
        var y = Vector<double>.Build.Dense(Y);
        (Vector<double> mean, Matrix<double> variance) = (
            cross * seen.Solve(y),
            all - cross * seen.Solve(cross.Transpose())
        );

        Posterior posterior = Fit(term);
        Near(
            -(y * seen.Solve(y) + seen.DeterminantLn + Rows * Math.Log(Math.Tau) - flat * Math.Log(Math.Tau * Wide))
                / 2,
            posterior.LogMarginalLikelihood,
            flat > 0 ? 5e-4 : 1e-8
        );
        Prediction prediction = posterior.Predict(Data(count));
        foreach ((int row, Summary summary) in prediction.Summarize().Index())
        {
            Near(mean[row], summary.Mean, flat > 0 ? 1e-4 : 1e-8);
            Relative(Math.Sqrt(variance[row, row]), summary.StandardDeviation, flat > 0 ? 1e-4 : 1e-8);
        }

        double[][] draws = prediction.Sample(8000);
        foreach (
            (int a, int b) in Enumerable
                .Range(count - 7, 7)
                .SelectMany(a => Enumerable.Range(a, count - a).Select(b => (a, b)))
        )
            Near(
                variance[a, b],
                draws.Average(draw => (draw[a] - mean[a]) * (draw[b] - mean[b])),
                0.07 * Math.Sqrt(variance[a, a] * variance[b, b])
            );
    }

    [Theory, InlineData(1), InlineData(2)]
    public void A_walk_goes_on_beyond_its_knots_as_a_longer_one_would(int order)
    {
        // Under a flat intercept only the walk's steps matter, and a longer walk has the same ones once its scaling is undone.
        double[] times = Column(row => row % 10),
            all = [.. Enumerable.Range(-2, 16).Select(time => (double)time)];
        Prediction Predict(double[] knots, double sd) =>
            Model
                .FromTerms(
                    Family.Gaussian().Observe((double[])[.. Y, .. knots]),
                    Term.Intercept(),
                    Term.Weights((double[])[.. Y.Select(_ => 1.0), .. knots.Select(_ => 0.0)]),
                    Term.RandomWalk("t", (double[])[.. times, .. knots], order)
                )
                .WithPrior("coef ~ normal(0, 1e4)")
                .WithPrior("sigma ~ fixed(1)")
                .WithPrior("sd", Prior.Fixed(sd))
                .Fit()
                .Predict([new Predictor(Term.Intercept(), Term.RandomWalk("t", all, order))]);
        double Multiplier(double[] knots) => new Walk(order, knots, null).Structure.Multiplier;
        (Prediction shorter, Prediction longer) = (
            Predict([], 1),
            Predict(all, Math.Sqrt(Multiplier(all) / Multiplier(times[..10])))
        );

        foreach ((Summary want, Summary got) in longer.Summarize().Zip(shorter.Summarize()))
            SameSummary(want, got, 1e-6, "walk");
        Relative(
            Numbers.StandardDeviation([.. longer.Sample(9000).Select(draw => draw[^1] - draw[^3])]),
            Numbers.StandardDeviation([.. shorter.Sample(9000).Select(draw => draw[^1] - draw[^3])]),
            0.04
        );
    }

    [Fact]
    public void A_long_second_order_walk_is_scaled_without_losing_its_digits()
    {
        // The scale goes as n³, with a relative correction of order 1/n.
        double Scale(int n) => new Walk(2, SmallMatrix.Vector(n, k => k), null).Structure.Multiplier / Math.Pow(n, 3);
        Relative(Scale(20_000), Scale(100_000), 1e-4);
    }

    [Theory]
    [
        InlineData("2023-12-25 2024-01-01 2024-01-22", "2024-01-08"),
        InlineData("2024-01-31 2024-02-29 2024-05-31", "2024-03-31"),
        InlineData("2021-07 2021-10 2022-07", "2022-01-01")
    ]
    [InlineData("2024-03-31T00:30+01:00 2024-03-31T00:30Z 2024-03-31T05:30:00+02:00", "2024-03-31T01:30:00")]
    public void Dates_are_counted_in_their_own_steps(string dates, string third)
    {
        Posterior Fit(Column times) =>
            Model
                .FromFormula("y ~ ar1(t)", Table.FromColumns(Elgm.Column.Numeric("y", Y), times))
                .Fit(new() { Points = 3 });
        Posterior dated = Fit(Elgm.Column.Text("t", Y.Select((_, row) => dates.Split(' ')[row % 3])));
        SameFit(Fit(Elgm.Column.Numeric("t", Column(row => row % 3 * (row % 3)))), dated, 0);
        Assert.Equal($"t[{third}]", dated.Effects("t")[2].Name);
    }

    [Theory]
    [
        InlineData("ar1(x)", "", "whole number"),
        InlineData("ar1(t * 1e9)", "", "longer steps"),
        InlineData("rw2(c > 0)", "", "too few")
    ]
    [
        InlineData("rw1(d)", "", "'01/02/2024'", "day and the month"),
        InlineData("rw2(k + 1e-9 * x)", "", "too close", "s("),
        InlineData("rw1(k, period = 9)", "", "one cycle")
    ]
    [
        InlineData("rw1(k, by = d)", "", "replicate = d"),
        InlineData("rw1(k, over = t)", "", "ar1(time)"),
        InlineData("s(x, k = 2)", "", "from 4"),
        InlineData("rw1(k, cyclical = true)", "", "'cyclic'")
    ]
    [
        InlineData("besag(r)", "", "graph = "),
        InlineData("besag(r, graph = FILE)", "from,to\n0,1\n1,2\n", "'4'", "the graph lacks")
    ]
    [InlineData("besag(r, graph = FILE)", "from,to\n0,1\n1,0\n1,2\n", "not symmetric", "'1' has the neighbour '2'")]
    [
        InlineData("besag(r, graph = FILE)", "3\n1 1 2\n2 2 1 3\n3 0\n", "not symmetric", "'2' has the neighbour '3'"),
        InlineData("bym2(r, graph = FILE)", "2\n1 1 2\n2 1 7\n", "node 7")
    ]
    [InlineData(
        "generic(c + 1, precision = FILE)",
        "symmetric\n3 3 4\n1 1 1\n2 2 1\n3 3 1\n3 1 2\n",
        "positive semi-definite",
        "(3, 1)"
    )]
    [InlineData(
        "generic(c + 1, precision = FILE)",
        "symmetric\n3 3 6\n1 1 1\n2 2 1\n3 3 1\n2 1 -.9\n3 1 -.9\n3 2 -.9\n",
        "positive semi-definite",
        "(3, 3)"
    )]
    [InlineData(
        "generic(c + 1, precision = FILE)",
        "general\n3 3 4\n1 1 1\n2 2 1\n3 3 1\n3 1 .5\n",
        "not symmetric",
        "(3, 1)"
    )]
    [InlineData("generic(c, precision = FILE)", "symmetric\n3 3 3\n1 1 1\n2 2 1\n3 3 1\n", "'0'", "1 to 3")]
    public void A_term_that_cannot_be_built_is_refused(string term, string file, params string[] mentions) =>
        Refused(
            () =>
                Fit(
                    term.Replace(
                        "FILE",
                        Quoted(term.StartsWith('g') ? $"%%MatrixMarket matrix coordinate real {file}" : file, "given"),
                        StringComparison.Ordinal
                    )
                ),
            mentions
        );

    private static double[] Column(Func<int, double> value) => SmallMatrix.Vector(Rows, value);

    private static Table Data(int count) =>
        Table.FromColumns([
            .. new[]
            {
                ("t", Time),
                ("c", Copy),
                ("x", X),
                ("k", Knot),
                ("r", Region),
                ("y", [.. Y, .. Time[Rows..]]),
            }.Select(column => Elgm.Column.Numeric(column.Item1, column.Item2.AsMemory(0, count))),
            Elgm.Column.Text("d", Enumerable.Range(0, count).Select(row => $"0{1 + row % 3}/02/2024")),
        ]);

    private static (Func<int, int, double>, int Flat) Definition(string term)
    {
        double Series(int i, int j) => Math.Pow(Rho, Math.Abs(Time[i] - Time[j]));
        double Same(double[] column, int i, int j) => column[i] == column[j] ? 1 : 0;
        Func<int, int, double> On(Matrix<double> matrix, double[] column, double[]? levels = null) =>
            (i, j) =>
                matrix[
                    levels is null ? (int)column[i] : Array.IndexOf(levels, column[i]),
                    levels is null ? (int)column[j] : Array.IndexOf(levels, column[j])
                ];
        (Func<int, int, double> besag, Func<int, int, double> rw1) = (
            On(Besag(), Region),
            On(Walk(Uneven, 1, null), Knot, Uneven)
        );
        double Bym2(int i, int j) => Phi * besag(i, j) + (1 - Phi) * Sd * Sd * Same(Region, i, j);
        return term switch
        {
            "ar1(t)" => ((i, j) => Sd * Sd * Series(i, j), 0),
            "ar1(t, replicate = c)" => ((i, j) => Sd * Sd * Series(i, j) * Same(Copy, i, j), 0),
            ['a', ..] => ((i, j) => Sd * Sd * Series(i, j) * X[i] * X[j], 0),
            ['i', ..] => ((i, j) => Sd * Sd * Series(i, j) * Same(Copy, i, j) * Same(Region, i, j), 0),
            "rw1(k)" => (rw1, 0),
            "rw2(k)" => (On(Walk(Uneven, 2, null), Knot, Uneven), 1),
            "rw1(k, cyclic = true)" => (On(Walk(Uneven, 1, 10), Knot, Uneven), 0),
            "rw2(k, period = 12)" => (On(Walk(Uneven, 2, 12), Knot, Uneven), 0),
            "rw1(k, replicate = c, by = x)" => ((i, j) => rw1(i, j) * Same(Copy, i, j) * X[i] * X[j], 0),
            ['r', ..] => ((i, j) => rw1(i, j) + besag(i, j), 0),
            ['s', ..] => (On(Spline(7), [.. X.Select((_, row) => (double)row)]), 1),
            ['b', 'e', ..] => (besag, 0),
            "bym2(r, graph = GRAPH)" => (Bym2, 0),
            ['b', ..] => ((i, j) => Bym2(i, j) * Series(i, j), 0),
            [.., 'E', 'R', ')'] => (On(Sd * Sd * Precision(0.5).Inverse(), Region), 0),
            _ => (On(WithFlat(Precision(0) / (Sd * Sd), Build.DenseIdentity(9)), Region), 2),
        };
    }

    private static Matrix<double> Laplacian() =>
        Pairs.Aggregate(Build.Dense(9, 9), (sum, pair) => sum + Outer(Vector<double>.Build.Dense(9, k => k == pair.Item1
                        ? 1
                    : k == pair.Item2 ? -1
                    : 0)));

    private static Matrix<double> Precision(double ridge) =>
        Laplacian() + Build.DenseDiagonal(9, 9, k => k == 8 ? 2 : ridge);

    private static Matrix<double> Besag()
    {
        Matrix<double> covariance = Sd * Sd * Build.DenseIdentity(9);
        foreach ((int first, int size) in new[] { (0, 5), (5, 3) })
            covariance.SetSubMatrix(
                first,
                first,
                Scaled(Laplacian().SubMatrix(first, size, first, size)).PseudoInverse()
            );
        return covariance;
    }

    private static Matrix<double> Walk(double[] knots, int order, double? period) =>
        WithFlat(Penalty(knots, order, period), Complement(Vector<double>.Build.Dense(knots.Length, 1)));

    private static Matrix<double> Penalty(double[] knots, int order, double? period)
    {
        int n = knots.Length;
        double Gap(int k) => k == n - 1 ? knots[0] + period!.Value - knots[k] : knots[k + 1] - knots[k];
        Vector<double> Slope(int k) => Vector<double>.Build.Dense(n, j => (
                    j == (k + 1) % n ? 1
                    : j == k ? -1
                    : 0
                ) / Gap(k));
        return Scaled(
            Enumerable
                .Range(0, period is null ? n - order : n)
                .Aggregate(Build.Dense(n, n), (sum, k) =>
                    sum
                    + (
                        order == 1
                            ? Gap(k) * Outer(Slope(k))
                            : Outer(Slope((k + 1) % n) - Slope(k)) * 2 / (Gap(k) + Gap((k + 1) % n))
                    )
                )
        );
    }

    /// <summary>The basis is from de Boor's recursion, and continued along its slope at each end.</summary>
    private static Matrix<double> Spline(int size)
    {
        static double B(int degree, double u) =>
            degree == 0
                ? u is >= 0 and < 1
                    ? 1
                    : 0
                : (u * B(degree - 1, u) + (degree + 1 - u) * B(degree - 1, u - 1)) / degree;
        (double low, double high) = (X[..Rows].Min(), X[..Rows].Max());
        Matrix<double> basis = Build.Dense(X.Length, size, (row, k) =>
        {
            double u = (X[row] - low) / (high - low) * (size - 3),
                end = Math.Clamp(u, 0, size - 3);
            return B(3, end - k + 3) + (u - end) * (B(2, end - k + 3) - B(2, end - k + 2));
        });
        return basis
            * WithFlat(
                Penalty(SmallMatrix.Vector(size, k => k), 2, null),
                Complement(basis.SubMatrix(0, Rows, 0, size).ColumnSums())
            )
            * basis.Transpose();
    }

    private static Matrix<double> Scaled(Matrix<double> structure) =>
        structure * Math.Exp(structure.PseudoInverse().Diagonal().Average(Math.Log)) / (Sd * Sd);

    /// <summary>The covariance of the density |Q|*^½ exp(−½uᵀQu) on a subspace, with a wide normal for each flat direction, sized to keep that constant.</summary>
    private static Matrix<double> WithFlat(Matrix<double> precision, Matrix<double> subspace)
    {
        double LogProduct(Matrix<double> matrix) => matrix.Svd().S.Where(value => value > 1e-9).Sum(Math.Log);
        Matrix<double> within = subspace.Transpose() * precision * subspace,
            nulls = Build.DenseIdentity(within.RowCount) - within * within.PseudoInverse();
        return subspace
            * (
                within.PseudoInverse()
                + (nulls.Trace() < 0.5 ? 0 : Wide) * Math.Exp(LogProduct(within) - LogProduct(precision)) * nulls
            )
            * subspace.Transpose();
    }

    private static Matrix<double> Complement(Vector<double> direction) =>
        Build.DenseOfColumnVectors(direction.ToRowMatrix().Kernel());

    private static Matrix<double> Outer(Vector<double> x) => x.OuterProduct(x);

    private string Quoted(string text, string name) => $"\"{_files.Write(text, name)}\"";

    private Posterior Fit(string term)
    {
        string Market(double ridge) =>
            Precision(ridge).LowerTriangle().EnumerateIndexed().Where(entry => entry.Item3 != 0).ToArray()
                is var entries
                ? $"%%MatrixMarket matrix coordinate real symmetric\n% a comment\n9 9 {entries.Length}\n{string.Concat(entries.Select(e => FormattableString.Invariant($"{e.Item1 + 1} {e.Item2 + 1} {e.Item3}\n")))}"
                : "";
        var formula = new System.Text.StringBuilder($"y ~ {term}")
            .Replace("GRAPH", Quoted(new Graph(Enumerable.Range(0, 9).Select(k => $"{k}"), Pairs).ToCsv(), "graph.csv"))
            .Replace("PROPER", Quoted(Market(0.5), "proper.mtx"))
            .Replace("SINGULAR", Quoted(Market(0), "singular.mtx"));
        return Model
            .FromFormula(formula.ToString(), Data(Rows))
            .WithPrior("coef ~ normal(0, 2)")
            .WithPrior("sd", Prior.Fixed(Sd))
            .WithPrior("rho", Prior.Fixed(Rho))
            .WithPrior("phi", Prior.Fixed(Phi))
            .WithPrior("sigma", Prior.Fixed(Noise))
            .Fit();
    }
}
