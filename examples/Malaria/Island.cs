using MathNet.Numerics.Distributions;

namespace Examples;

/// <summary>An oval island of square districts, with smooth covariates and a smooth hidden field.</summary>
internal static class Island
{
    public static (Table Areas, Table Cells) Simulate()
    {
        var random = new Random(1);
        (double X, double Y)[] cells =
        [
            .. Enumerable
                .Range(0, 60 * 120)
                .Select(k => (X: k % 60 / 10.0, Y: k / 60 / 10.0))
                .Where(cell => double.Hypot((cell.X - 3) / 3, (cell.Y - 6) / 6) < 1),
        ];
        double[] Each(Func<double, double, double> value) => [.. cells.Select(cell => value(cell.X, cell.Y))];
        double[] elevation = Each((x, y) => Math.Cos(1.3 * x + 0.4 * y));
        double[] evi = Each((x, y) => Math.Sin(2.1 * y - x));
        double[] lst = Each((x, y) => Math.Cos(0.9 * y) * Math.Sin(2 * x));
        double[] area = Each((x, y) => Math.Floor(x / 0.75) + 8 * Math.Floor(y / 0.75));
        double[] population = Each((_, _) => LogNormal.Sample(random, 4, 1));
        double[] field = Each((x, y) => 0.9 * Math.Sin(0.7 * y + 1) + 0.5 * Math.Cos(x));

        double Expected(int k) =>
            population[k] * Math.Exp(-2.8 - 0.4 * elevation[k] + 0.3 * evi[k] + 0.2 * lst[k] + field[k]);
        double Cases(IEnumerable<int> district) =>
            Poisson.Sample(random, district.Sum(Expected) * LogNormal.Sample(random, 0, 0.2));
        IGrouping<double, int>[] districts = [.. Enumerable.Range(0, cells.Length).GroupBy(k => area[k])];
        var byArea = Table.FromColumns(
            Column.Numeric("area", districts.Select(district => district.Key).ToArray()),
            Column.Numeric("cases", districts.Select(Cases).ToArray())
        );
        var byCell = Table.FromColumns(
            Column.Numeric("area", area),
            Column.Numeric("x", Each((x, _) => x)),
            Column.Numeric("y", Each((_, y) => y)),
            Column.Numeric("population", population),
            Column.Numeric("elevation", elevation),
            Column.Numeric("evi", evi),
            Column.Numeric("lst", lst)
        );
        return (byArea, byCell);
    }
}
