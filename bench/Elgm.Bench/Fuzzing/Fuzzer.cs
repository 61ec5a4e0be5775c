using System.IO.Compression;
using System.Text;
using Elgm.Output;

namespace Elgm.Bench;

/// <summary>Gives Elgm's own parsers damaged versions of sound inputs. Each must end in a result or an <see cref="ElgmException"/>.</summary>
internal sealed class Fuzzer : IDisposable
{
    private const string Data =
        "y,x,g,t,u,w\n1,0.5,a,2024-01-01,1,1\n0,1.5,b,2024-02-01,2,2\n3,-2,a,2024-03-01,3,1\n2,0.1,c,2024-05-01,4,3\n5,2,b,2024-06-01,1,1\n1,3,c,2024-07-01,2,2\n";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("elgm-fuzz-");
    private readonly (string Name, byte[][] Seeds, Action<byte[]> Run)[] _targets;

    public Fuzzer()
    {
        var table = Table.Read(Write(Encoding.UTF8.GetBytes(Data)));
        var model = Model.FromFormula("y ~ x + (x|g)", table);
        _targets =
        [
            (
                "formula",
                Texts(
                    "y ~ x * g + I(x^2) + offset(log(w)) + (1 + x|g)",
                    "y ~ (x + u + g)^2 - 1 + scale(x):factor(u) + (x||g/u) + weights(w)",
                    "y ~ s(x, k = 5, by = w) + rw2(t, cyclic = true) + ar1(u, replicate = g)",
                    "y ~ matern(x, u, nu = 1.5, name = \"f\") + iid(g, over = ar1(u)) + I(g == \"a\")",
                    "Surv(w, y > 1, type = \"left\") ~ . - t + spde(x, u, max_edge = 2)"
                ),
                input => Model.FromFormula(Encoding.UTF8.GetString(input), table, Family.Gaussian()).Compile(new())
            ),
            (
                "prior",
                Texts(
                    "sd(g) ~ exponential(1)",
                    "coef ~ normal(mean = 0, sd = 2.5)",
                    "cor ~ lkj(2)",
                    "sigma ~ pc_sd(1, 0.05)",
                    "sd(x|g) ~ fixed(0.5)",
                    "cor(g) ~ uniform(-1, 1)"
                ),
                input => model.WithPrior(Encoding.UTF8.GetString(input)).Compile(new()).Space.Start()
            ),
            (
                "table",
                [
                    .. Texts(
                        Data,
                        "A title\n\ny;x;g\r\n1,5;2;\"a;b\"\r\n2;NA;c\r\n",
                        "\"y\" \"x\"\n\"1\" 2 3\n\"2\" 4 5\n"
                    ),
                    [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Data.Replace(',', '\t'))],
                    Pack(Encoding.UTF8.GetBytes(Data)),
                ],
                input => Model.FromFormula("y ~ x", Table.Read(Write(input), input.Length % 2 == 0 ? null : ["y", "x"]))
            ),
            ("graph", Texts("from,to\na,b\nb,c\nd,\n", "3\n1 1 2\n2 2 1 3\n3 1 2\n"), input =>
                _ = Graph.Read(Write(input)).Structure
            ),
            (
                "mesh",
                Texts("""{"vertices": [[-9, -9], [9, -9], [9, 9], [-9, 9.5]], "triangles": [[0, 1, 2], [0, 2, 3]]}"""),
                input => Model.FromFormula($"y ~ spde(x, u, mesh = \"{Write(input)}\")", table).Compile(new())
            ),
            (
                "matrix",
                Texts(
                    "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 2\n2 1 -1\n2 2 2.5\n3 2 -1\n3 3 2\n"
                ),
                input => PrecisionMatrix.Read(Write(input))
            ),
            ("saved fit", [Saved(table)], input => Posterior.Load(Write(input))),
            ("saved fit's document", [Parts(Saved(table))[0]], Resealed(Parts(Saved(table)))),
        ];
    }

    /// <summary>What went wrong with one seeded input; null if nothing did.</summary>
    public string? Try(int trial)
    {
        var random = new Random(trial);
        (string name, byte[][] seeds, Action<byte[]> run) = _targets[trial % _targets.Length];
        byte[] input = Damage.Apply(seeds[random.Next(seeds.Length)], random);
        if (Fault(() => run(input)) is not { } fault)
            return null;
        string shown = input.Length < 300 ? Encoding.UTF8.GetString(input) : $"{input.Length} bytes";
        return $"trial {trial}, {name}: {fault}\n    on: {shown.ReplaceLineEndings("⏎")}";
    }

    public void Dispose() => _folder.Delete(recursive: true);

    /// <summary>Null if the action ends in time, with a result or a refusal.</summary>
    private static string? Fault(Action action)
    {
        try
        {
            return Task.Run(action).Wait(Patience) ? null : "no end";
        }
        catch (AggregateException failure)
        {
            Exception cause = failure.InnerException!;
            string? place = cause.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("Elgm."));
            return cause is ElgmException ? null : $"{cause.GetType().Name} {place?.Trim()}";
        }
    }

    private static byte[][] Texts(params string[] texts) => Array.ConvertAll(texts, Encoding.UTF8.GetBytes);

    private static byte[] Pack(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Saved(Table table)
    {
        var file = new MemoryStream();
        SavedFit.Write(
            Model
                .FromFormula("y ~ x + (1|g)", table, Family.Poisson())
                .WithPrior("sd ~ exponential(2)")
                .Fit(new() { Points = 3, Strategy = Strategy.Refined }),
            file
        );
        return file.ToArray();
    }

    private static byte[][] Parts(byte[] saved)
    {
        using var reader = new BinaryReader(
            new GZipStream(new MemoryStream(saved[Archive.HeaderLength..]), CompressionMode.Decompress)
        );
        return [.. Enumerable.Range(0, (int)reader.ReadInt64()).Select(_ => reader.ReadBytes((int)reader.ReadInt64()))];
    }

    /// <summary>Gives a changed document a sound checksum, so that it gets past that check, and then uses the fit.</summary>
    private Action<byte[]> Resealed(byte[][] parts) =>
        document =>
        {
            var body = new List<byte>(BitConverter.GetBytes((long)parts.Length));
            foreach (byte[] part in parts.Skip(1).Prepend(document))
                body.AddRange([.. BitConverter.GetBytes((long)part.Length), .. part]);
            var file = new MemoryStream();
            file.Write(new byte[Archive.HeaderLength]);
            file.Write(Pack([.. body]));
            Archive.Seal(file);
            var posterior = Posterior.Load(Write(file.ToArray()));
            _ = (posterior.ToJson(), posterior.Sample(2));
        };

    private string Write(byte[] bytes)
    {
        string path = Path.Combine(_folder.FullName, "input");
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
