using MathNet.Numerics.Distributions;

namespace Elgm.Bench;

/// <summary>Simulated data files, made once and kept under <c>artifacts/bench</c>.</summary>
internal static class Workloads
{
    public const string TreatmentFormula = "completed ~ gender + race + living + age + (1|state) + (1|town)";

    public static string Folder => Directory.CreateDirectory(Path.Combine("artifacts", "bench")).FullName;

    /// <summary>The shape of the paper's first example: binary outcomes in 262 towns of very unequal size, in 47 states.</summary>
    public static string Treatment(int rows) => Cached($"treatment-{rows}.csv", file =>
        {
            var random = new Random(1);
            double[] byState = [.. Normal.Samples(random, 0, 0.7).Take(47)],
                byTown = [.. Normal.Samples(random, 0, 0.5).Take(262)];
            int[] stateOf = [.. Enumerable.Range(0, 262).Select(town => town < 47 ? town : random.Next(47))];
            var towns = new Categorical([.. LogNormal.Samples(random, 0, 1.2).Take(262)], random);
            Categorical genders = new([42, 58], random),
                races = new([66, 1, 21, 2, 10], random),
                homes = new([17, 13, 70], random);
            file.WriteLine("completed,gender,race,living,age,state,town");
            for (int i = 0; i < rows; i++)
            {
                (int town, int gender, int race, int home, double age) = (
                    towns.Sample(),
                    genders.Sample(),
                    races.Sample(),
                    homes.Sample(),
                    Normal.Sample(random, 0, 1)
                );
                double eta =
                    -0.3
                    + 0.08 * gender
                    - 0.06 * race
                    + 0.1 * (home % 2)
                    + 0.1 * age
                    + byState[stateOf[town]]
                    + byTown[town];
                int completed = Bernoulli.Sample(random, 1 / (1 + Math.Exp(-eta)));
                file.WriteLine(
                    $"{completed},gender{gender},race{race},household{home},{age:F6},s{stateOf[town]:D2},t{town:D3}"
                );
            }
        });

    /// <summary>Survival times, nearly all distinct and a third censored, with ten covariates and a hundred frailty groups.</summary>
    public static string Survival(int rows) => Cached($"survival-{rows}.csv", file =>
        {
            var random = new Random(1);
            double[] frailty = [.. Normal.Samples(random, 0, 0.5).Take(100)];
            file.WriteLine($"time,event,group,{string.Join(',', Enumerable.Range(1, 10).Select(k => $"x{k}"))}");
            for (int i = 0; i < rows; i++)
            {
                (int group, double[] x) = (random.Next(100), [.. Normal.Samples(random, 0, 1).Take(10)]);
                double death = Exponential.Sample(
                        random,
                        Math.Exp(frailty[group] + x.Select((value, k) => (k - 4) * 0.05 * value).Sum())
                    ),
                    end = Exponential.Sample(random, 0.5);
                file.WriteLine(
                    $"{Math.Min(death, end):F8},{(death < end ? 1 : 0)},{group},{string.Join(',', x.Select(value => $"{value:F4}"))}"
                );
            }
        });

    /// <summary>Poisson counts on the unit square, over a field of sd 0.8 and range 0.2 that is a sum of random waves. Over time, they drift.</summary>
    public static string Counts(int rows, int times = 1) => Cached($"counts-{rows}-{times}.csv", file =>
        {
            const int Waves = 200;
            var random = new Random(1);

            // For ν = 1, a frequency's length s has P(s² > t) = κ²/(κ² + t).
            (double Length, double Angle, double Phase)[] waves =
            [
                .. Enumerable
                    .Range(0, Waves)
                    .Select(_ =>
                        (
                            Math.Sqrt(8 * (1 / random.NextDouble() - 1)) / 0.2,
                            Math.Tau * random.NextDouble(),
                            Math.Tau * random.NextDouble()
                        )
                    ),
            ];
            (double X, double Y, double Phase)[] vectors =
            [
                .. waves.Select(wave =>
                    (wave.Length * Math.Cos(wave.Angle), wave.Length * Math.Sin(wave.Angle), wave.Phase)
                ),
            ];
            file.WriteLine("count,z,x,y,t");
            for (int i = 0; i < rows; i++)
            {
                (double x, double y, double z) = (
                    random.NextDouble(),
                    random.NextDouble(),
                    Normal.Sample(random, 0, 1)
                );
                double field =
                    0.8
                    * Math.Sqrt(2.0 / Waves)
                    * vectors.Sum(wave => Math.Cos(wave.X * x + wave.Y * y + wave.Phase * (1 + 0.15 * (i % times))));
                file.WriteLine(
                    $"{Poisson.Sample(random, Math.Exp(0.5 + 0.3 * z + field))},{z:F6},{x:F6},{y:F6},{i % times}"
                );
            }
        });

    /// <summary>A grid of vertices that reaches 0.2 beyond the unit square, with each cell cut in two.</summary>
    public static string Mesh(int side) => Cached($"mesh-{side}.json", file =>
        {
            int[] all = [.. Enumerable.Range(0, side * side)];
            IEnumerable<string> vertices = all.Select(k =>
                $"[{1.4 * (k % side) / (side - 1) - 0.2:F8},{1.4 * (k / side) / (side - 1) - 0.2:F8}]"
            );
            IEnumerable<string> triangles = all.Where(k => k % side < side - 1 && k / side < side - 1)
                .Select(k => $"[{k},{k + 1},{k + side}],[{k + 1},{k + side + 1},{k + side}]");
            file.Write(
                $"{{\"vertices\": [{string.Join(',', vertices)}], \"triangles\": [{string.Join(',', triangles)}]}}"
            );
        });

    /// <summary>A count for each cell of a lattice, over a besag-like field of waves with some independent noise.</summary>
    public static string Regions(int across, int down) => Cached($"regions-{across}-{down}.csv", file =>
        {
            var random = new Random(1);
            (double Length, double Angle, double Phase)[] waves =
            [
                .. Enumerable
                    .Range(0, 100)
                    .Select(_ =>
                        (
                            Math.Pow(300, -random.NextDouble()) * 3,
                            Math.Tau * random.NextDouble(),
                            Math.Tau * random.NextDouble()
                        )
                    ),
            ];
            file.WriteLine("count,region");
            for (int k = 0; k < across * down; k++)
            {
                double field =
                    0.06
                    * waves.Sum(wave =>
                        Math.Cos(
                            wave.Length * (Math.Cos(wave.Angle) * (k % across) + Math.Sin(wave.Angle) * (k / across))
                                + wave.Phase
                        )
                    );
                file.WriteLine($"{Poisson.Sample(random, Math.Exp(2 + field + Normal.Sample(random, 0, 0.2)))},{k}");
            }
        });

    /// <summary>The graph of that lattice, in which cells that share an edge are neighbours.</summary>
    public static string Lattice(int across, int down) => Cached($"lattice-{across}-{down}.csv", file =>
        {
            int[] cells = [.. Enumerable.Range(0, across * down)];
            IEnumerable<(int, int)> pairs =
            [
                .. cells.Where(k => k % across > 0).Select(k => (k - 1, k)),
                .. cells.Skip(across).Select(k => (k - across, k)),
            ];
            file.Write(new Graph(cells.Select(k => $"{k}"), pairs).ToCsv());
        });

    /// <summary>A second-order random walk under noise.</summary>
    public static string Series(int times) => Cached($"series-{times}.csv", file =>
        {
            (var random, double level, double slope) = (new Random(1), 0, 0);
            file.WriteLine("y,t");
            for (int t = 0; t < times; t++, level += slope += Normal.Sample(random, 0, 1e-3))
                file.WriteLine($"{Normal.Sample(random, level, 1):F4},{t}");
        });

    private static string Cached(string name, Action<TextWriter> write)
    {
        string path = Path.Combine(Folder, name);
        if (File.Exists(path))
            return path;
        using (var file = new StreamWriter(path + ".partial"))
            write(file);
        File.Move(path + ".partial", path);
        return path;
    }
}
