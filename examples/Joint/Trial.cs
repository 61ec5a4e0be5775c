using MathNet.Numerics.Distributions;

namespace Examples;

/// <summary>A simulated trial, in which patients are seen every three months until they die or three years have passed.</summary>
internal static class Trial
{
    public static (Table Visits, Table Patients) Simulate(int count)
    {
        var random = new Random(1);
        (List<double[]> visits, List<double[]> patients) = ([], []);
        for (int patient = 0; patient < count; patient++)
        {
            (double treated, double own) = (patient % 2, Normal.Sample(random, 0, 1));
            double death = Math.Pow(Exponential.Sample(random, Math.Exp(-4.5 - 0.5 * treated + 0.8 * own)), 1 / 1.3);
            patients.Add([patient, treated, Math.Min(death, 36), death < 36 ? 1 : 0]);
            for (int month = 0; month < Math.Min(death, 36); month += 3)
                visits.Add([
                    patient,
                    treated,
                    month,
                    Normal.Sample(random, 5 + 0.03 * month - 0.4 * treated + own, 0.7),
                ]);
        }

        return (
            ToTable(visits, "patient", "treated", "month", "level"),
            ToTable(patients, "patient", "treated", "months", "died")
        );
    }

    private static Table ToTable(List<double[]> rows, params string[] names) =>
        Table.FromColumns(names.Select((name, k) => Column.Numeric(name, rows.Select(row => row[k]).ToArray())));
}
