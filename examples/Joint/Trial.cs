using MathNet.Numerics.Distributions;

namespace Examples;

/// <summary>A simulated trial, in which patients are seen every three months until they die or three years have passed.</summary>
internal static class Trial
{
    private const double Months = 36;
    private const double WeibullShape = 1.3;

    public static (Table Visits, Table Patients) Simulate(int count)
    {
        var random = new Random(1);
        List<double[]> visits = [];
        List<double[]> patients = [];
        for (int patient = 0; patient < count; patient++)
        {
            double treated = patient % 2;
            double ownLevel = Normal.Sample(random, 0, 1);
            double hazard = Math.Exp(-4.5 - 0.5 * treated + 0.8 * ownLevel);
            double death = Math.Pow(Exponential.Sample(random, hazard), 1 / WeibullShape);
            double followed = Math.Min(death, Months);
            patients.Add([patient, treated, followed, death < Months ? 1 : 0]);
            for (int month = 0; month < followed; month += 3)
            {
                double level = Normal.Sample(random, 5 + 0.03 * month - 0.4 * treated + ownLevel, 0.7);
                visits.Add([patient, treated, month, level]);
            }
        }

        return (
            ToTable(visits, "patient", "treated", "month", "level"),
            ToTable(patients, "patient", "treated", "months", "died")
        );
    }

    private static Table ToTable(List<double[]> rows, params string[] names) =>
        Table.FromColumns(names.Select((name, k) => Column.Numeric(name, rows.Select(row => row[k]).ToArray())));
}
