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
            const int States = 47;
            const int Towns = 262;
            var random = new Random(1);
            double[] byState = Normals(random, 0.7, States);
            double[] byTown = Normals(random, 0.5, Towns);
            int[] stateOf = [.. Enumerable.Range(0, Towns).Select(town => town < States ? town : random.Next(States))];
            var towns = new Categorical([.. LogNormal.Samples(random, 0, 1.2).Take(Towns)], random);
            var genders = new Categorical([42, 58], random);
            var races = new Categorical([66, 1, 21, 2, 10], random);
            var homes = new Categorical([17, 13, 70], random);
            file.WriteLine("completed,gender,race,living,age,state,town");
            for (int i = 0; i < rows; i++)
            {
                int town = towns.Sample();
                int gender = genders.Sample();
                int race = races.Sample();
                int home = homes.Sample();
                double age = Normal.Sample(random, 0, 1);
                int state = stateOf[town];
                double fixedPart = -0.3 + 0.08 * gender - 0.06 * race + 0.1 * (home % 2) + 0.1 * age;
                double eta = fixedPart + byState[state] + byTown[town];
                int completed = Bernoulli.Sample(random, 1 / (1 + Math.Exp(-eta)));
                file.WriteLine(
                    $"{completed},gender{gender},race{race},household{home},{age:F6},s{state:D2},t{town:D3}"
                );
            }
        });

    /// <summary>Survival times, nearly all distinct and a third censored, with ten covariates and a hundred frailty groups.</summary>
    public static string Survival(int rows) => Cached($"survival-{rows}.csv", file =>
        {
            var random = new Random(1);
            double[] frailty = Normals(random, 0.5, 100);
            file.WriteLine($"time,event,group,{CovariateNames(10)}");
            for (int i = 0; i < rows; i++)
            {
                int group = random.Next(frailty.Length);
                double[] x = Normals(random, 1, 10);
                double eta = frailty[group] + x.Select((value, k) => (k - 4) * 0.05 * value).Sum();
                double death = Exponential.Sample(random, Math.Exp(eta));
                double end = Exponential.Sample(random, 0.5);
                file.WriteLine($"{Math.Min(death, end):F8},{(death < end ? 1 : 0)},{group},{Spell(x)}");
            }
        });

    /// <summary>40 Gaussian rows for each of 250 subjects, who have an intercept and seven slopes, and three crossed groups.</summary>
    public static string Slopes() => Cached("slopes.csv", file =>
        {
            var random = new Random(1);
            double[] byItem = Normals(random, 0.4, 40);
            double[] bySite = Normals(random, 0.3, 25);
            double[] byDay = Normals(random, 0.2, 30);
            file.WriteLine($"y,subject,item,site,day,{CovariateNames(7)}");
            for (int subject = 0; subject < 250; subject++)
            {
                // A part that all of a subject's effects share gives each pair a correlation of 0.26.
                double shared = Normal.Sample(random, 0, 0.3);
                double[] effects = Array.ConvertAll(Normals(random, 0.5, 8), own => shared + own);
                for (int item = 0; item < byItem.Length; item++)
                {
                    int site = random.Next(bySite.Length);
                    int day = random.Next(byDay.Length);
                    double[] x = Normals(random, 1, 7);
                    double bySubject = effects[0] + x.Select((value, k) => (0.2 + effects[k + 1]) * value).Sum();
                    double y = Normal.Sample(random, bySubject + byItem[item] + bySite[site] + byDay[day], 1);
                    file.WriteLine($"{y:F4},{subject},{item},{site},{day},{Spell(x)}");
                }
            }
        });

    /// <summary>Poisson counts on the unit square, over a field of sd 0.8 and range 0.2 that is a sum of random waves. Over time, they drift.</summary>
    public static string Counts(int rows, int times = 1) => Cached($"counts-{rows}-{times}.csv", file =>
        {
            // For ν = 1, a frequency's length s has P(s² > t) = κ²/(κ² + t).
            var random = new Random(1);
            Wave[] waves = Wave.Draw(200, uniform => Math.Sqrt(8 * (1 / uniform - 1)) / 0.2, random);
            file.WriteLine("count,z,x,y,t");
            for (int i = 0; i < rows; i++)
            {
                double x = random.NextDouble();
                double y = random.NextDouble();
                double z = Normal.Sample(random, 0, 1);
                int time = i % times;
                double field = 0.8 * Math.Sqrt(2.0 / waves.Length) * waves.Sum(wave => wave.At(x, y, time));
                int count = Poisson.Sample(random, Math.Exp(0.5 + 0.3 * z + field));
                file.WriteLine($"{count},{z:F6},{x:F6},{y:F6},{time}");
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
            Wave[] waves = Wave.Draw(100, uniform => Math.Pow(300, -uniform) * 3, random);
            file.WriteLine("count,region");
            for (int k = 0; k < across * down; k++)
            {
                double field = 0.06 * waves.Sum(wave => wave.At(k % across, k / across));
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

    /// <summary>Survival times in groups of five, a third of them censored.</summary>
    public static string Frailties(int groups) => Cached($"frailties-{groups}.csv", file =>
        {
            var random = new Random(1);
            file.WriteLine("time,event,group,x");
            foreach ((int group, double frailty) in Normals(random, 0.6, groups).Index())
            {
                foreach (double x in Normals(random, 1, 5))
                {
                    double death = Exponential.Sample(random, Math.Exp(frailty + 0.4 * x));
                    double end = Exponential.Sample(random, 0.5);
                    file.WriteLine($"{Math.Min(death, end):F8},{(death < end ? 1 : 0)},{group},{x:F4}");
                }
            }
        });

    /// <summary>Counts that wave gently with each of many uniform covariates, in a hundred groups.</summary>
    public static string Covariates(int rows, int count) => Cached($"covariates-{rows}-{count}.csv", file =>
        {
            var random = new Random(1);
            double[] byGroup = Normals(random, 0.4, 100);
            file.WriteLine($"count,group,{CovariateNames(count)}");
            for (int i = 0; i < rows; i++)
            {
                int group = random.Next(byGroup.Length);
                double[] x = [.. ContinuousUniform.Samples(random, 0, 1).Take(count)];
                double waves = x.Select((value, k) => Math.Sin((3 + k % 5) * value)).Sum() / count;
                file.WriteLine($"{Poisson.Sample(random, Math.Exp(byGroup[group] + waves))},{group},{Spell(x)}");
            }
        });

    /// <summary>Gaussian scores from raters who each see twenty of the items.</summary>
    public static string Ratings(int raters, int items) => Cached($"ratings-{raters}-{items}.csv", file =>
        {
            var random = new Random(1);
            double[] byItem = Normals(random, 0.5, items);
            file.WriteLine("score,rater,item");
            foreach ((int rater, double leniency) in Normals(random, 0.3, raters).Index())
            {
                for (int seen = 0; seen < 20; seen++)
                {
                    int item = random.Next(items);
                    file.WriteLine($"{Normal.Sample(random, leniency + byItem[item], 1):F3},{rater},{item}");
                }
            }
        });

    /// <summary>A second-order random walk under noise.</summary>
    public static string Series(int times) => Cached($"series-{times}.csv", file =>
        {
            var random = new Random(1);
            double level = 0;
            double slope = 0;
            file.WriteLine("y,t");
            for (int t = 0; t < times; t++)
            {
                file.WriteLine($"{Normal.Sample(random, level, 1):F4},{t}");
                slope += Normal.Sample(random, 0, 1e-3);
                level += slope;
            }
        });

    private static double[] Normals(Random random, double sd, int count) =>
        [.. Normal.Samples(random, 0, sd).Take(count)];

    private static string CovariateNames(int count) =>
        string.Join(',', Enumerable.Range(1, count).Select(k => $"x{k}"));

    private static string Spell(double[] values) => string.Join(',', values.Select(value => $"{value:F4}"));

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

    /// <summary>A plane wave, by its frequency along each axis.</summary>
    private readonly record struct Wave(double X, double Y, double Phase)
    {
        /// <summary>Waves in uniform directions, whose frequency is a function of a uniform number.</summary>
        public static Wave[] Draw(int count, Func<double, double> frequency, Random random)
        {
            var waves = new Wave[count];
            for (int k = 0; k < count; k++)
            {
                double length = frequency(random.NextDouble());
                double angle = Math.Tau * random.NextDouble();
                waves[k] = new Wave(length * Math.Cos(angle), length * Math.Sin(angle), Math.Tau * random.NextDouble());
            }

            return waves;
        }

        public double At(double x, double y, int time = 0) => Math.Cos(X * x + Y * y + Phase * (1 + 0.15 * time));
    }
}
