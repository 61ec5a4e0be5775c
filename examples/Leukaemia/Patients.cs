using MathNet.Numerics.Distributions;

namespace Examples;

/// <summary>Patients to stand in for the real ones.</summary>
internal static class Patients
{
    private const double DaysFollowed = 1500;

    public static Table Simulate(int count)
    {
        var random = new Random(1);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, count).Select(value)];
        double[] x = Each(_ => 70 * random.NextDouble());
        double[] y = Each(_ => 90 * random.NextDouble());
        double[] age = Each(_ => random.Next(20, 90));
        double[] sex = Each(_ => random.Next(2));
        double[] wbc = Each(_ => Exponential.Sample(random, 0.03));
        double[] tpi = Each(_ => Normal.Sample(random, 0, 3));
        double[] field = Each(i => 0.6 * Math.Sin(x[i] / 12) * Math.Cos(y[i] / 15));
        double[] logHazard = Each(i => -8 + 0.03 * age[i] + 0.05 * sex[i] + 0.003 * wbc[i] + 0.03 * tpi[i] + field[i]);
        double[] death = Each(i => Math.Ceiling(Exponential.Sample(random, Math.Exp(logHazard[i]))));
        return Table.FromColumns(
            Column.Numeric("time", Each(i => Math.Min(death[i], DaysFollowed))),
            Column.Numeric("event", Each(i => death[i] <= DaysFollowed ? 1 : 0)),
            Column.Numeric("age", age),
            Column.Numeric("sex", sex),
            Column.Numeric("wbc", wbc),
            Column.Numeric("tpi", tpi),
            Column.Numeric("x", x),
            Column.Numeric("y", y)
        );
    }
}
