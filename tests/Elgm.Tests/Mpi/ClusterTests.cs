using System.Diagnostics;
using System.Text.Json;

namespace Elgm.Tests;

/// <summary>Real ranks on this machine, over shared memory alone.</summary>
public sealed class ClusterTests : IDisposable
{
    private const string OpenMpi = "/usr/bin/mpirun.openmpi";
    private const string Mpich = "/usr/bin/mpirun.mpich";

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [FactIfInstalled(OpenMpi)]
    public void Ranks_that_share_the_nodes_give_the_same_bits()
    {
        string[] fit = ["fit", Files.Ticks, "ticks ~ scale(height) + (1|brood)", "--family", "negbinomial", "--json"];
        (int status, string output, string errors) = Launch(2, [.. fit, "--out", _files.PathOf("fit")]);
        Assert.True(status == 0, errors);
        Assert.Equal(Parameters(CommandTests.Run(fit).Output), Parameters(output));
        Assert.Equal(Parameters(output), Parameters(Posterior.Load(_files.PathOf("fit")).ToJson()));
    }

    /// <summary>The file is sorted by year and brood, so no shard has all the levels, heights or years.</summary>
    [FactIfInstalled(OpenMpi)]
    public void Shards_agree_on_levels_scales_knots_and_default_priors()
    {
        string[] lines = File.ReadAllLines(Files.Ticks);
        string sorted = _files.Write(
            string.Join('\n', lines.Skip(1).OrderBy(line => line.Split(',')[1]).Prepend(lines[0])) + "\nNA,1,1,1,1\n"
        );
        foreach (
            (string formula, string family) in new[]
            {
                ("ticks ~ factor(year) + scale(height) + I(height > 500) + (1|location/brood)", "poisson"),
                ("log1p(ticks) ~ I(brood + 1e7) + s(height, k = 6) + (0 + height|year)", "gaussian"),
                ("ticks ~ rw1(height) + ar1(year) + offset(height / 900)", "hurdle_poisson"),
            }
        )
        {
            string[] fit = ["fit", sorted, formula, "--family", family, "-k", "3", "--json"];
            (int status, string output, string errors) = Launch(
                3,
                [.. fit, "--shard", "--draws", _files.PathOf("draws.csv"), "--samples", "4"]
            );
            Assert.True(status == 0, errors);
            var whole = JsonElement.Parse(CommandTests.Run(fit).Output);
            var sharded = JsonElement.Parse(output);
            Assert.All(["priors", "observations", "dropped_rows"], key =>
                Assert.Equal(whole.GetProperty(key).GetRawText(), sharded.GetProperty(key).GetRawText())
            );
            Near(
                whole.GetProperty("log_marginal_likelihood").GetDouble(),
                sharded.GetProperty("log_marginal_likelihood").GetDouble(),
                1e-5
            );
            Assert.All(Parameters($"{whole}").Zip(Parameters(output)), pair =>
                SameSummary(pair.First.Summary, pair.Second.Summary, 1e-4, pair.First.Name)
            );
            Assert.Equal(4, Table.Read(_files.PathOf("draws.csv")).Rows);
        }
    }

    [FactIfInstalled(OpenMpi)]
    public void A_bad_shard_ends_the_job_with_its_message_and_leaves_nothing()
    {
        _files.Write("y,x\n1,1\n2,3\n0,2\n", "part0.csv");
        _files.Write("y,x\n1,1\n-2,3\n", "part1.csv");
        string[] fit =
        [
            "fit",
            _files.PathOf("part{rank}.csv"),
            "y ~ x",
            "--shard",
            "--draws",
            _files.PathOf("draws.csv"),
            "--family",
        ];
        foreach (
            (string family, string mention) in new[]
            {
                ("poisson", "'y' is -2 in row 2 (line 3) of"),
                ("student_t", "cannot be sharded"),
            }
        )
        {
            (int status, string output, string errors) = Launch(2, [.. fit, family]);
            Assert.Equal((2, "", 2), (status, output, Directory.GetFiles(_files.PathOf("")).Length));
            Assert.Contains(mention, errors, StringComparison.Ordinal);
        }
    }

    [FactIfInstalled(OpenMpi)]
    public void A_dead_rank_ends_the_job()
    {
        // The second rank is killed while it waits for a pipe that nothing writes to, and the first is then waiting for it.
        _files.Write("y\n1\n2\n", "part0.csv");
        Process.Start("mkfifo", [_files.PathOf("part1.csv")]).WaitForExit();
        (int status, string output, string errors) = Launch(
            2,
            ["fit", _files.PathOf("part{rank}.csv"), "y ~ 1", "--shard"],
            "sh",
            "-c",
            "[ $OMPI_COMM_WORLD_RANK = 1 ] && (sleep 2; kill -9 $$) & exec \"$@\"",
            "sh"
        );
        Assert.Equal((137, ""), (status, output));
        Assert.Contains("rank 1", errors, StringComparison.Ordinal);
    }

    [FactIfInstalled(Mpich)]
    public void Ranks_of_MPICH_read_a_file_each()
    {
        _files.Write("y\n1\n2\n4\n", "part0.csv");
        _files.Write("y\n7\n11\n", "part1.csv");
        string[] launch = ["-launcher", "fork", "-iface", "lo", "-n", "2", "dotnet", CommandTests.Program];
        string[] model = ["y ~ 1", "--prior", "sigma ~ fixed(1)", "--prior", "coef ~ normal(0, 1e6)", "--json"];
        (int status, string output, string errors) = CommandTests.Start(
            Mpich,
            [.. launch, "fit", _files.PathOf("part{rank}.csv"), "--shard", .. model],
            new() { ["UCX_TLS"] = "self,posix", ["MPIEXEC_TIMEOUT"] = "60" },
            ""
        );
        Assert.True(status == 0, errors);
        Summary intercept = Assert.Single(Parameters(output)).Summary;
        Near(5, intercept.Mean, 1e-6);
        Near(1 / Math.Sqrt(5), intercept.StandardDeviation, 1e-6);
    }

    [FactIfInstalled(OpenMpi)]
    public void A_file_that_no_rank_would_read_is_refused()
    {
        foreach (int part in (int[])[0, 1, 7])
        {
            Directory.CreateDirectory(_files.PathOf($"part{part}"));
            _files.Write("y\n1\n2\n", $"part{part}/data.csv");
        }

        (int status, string output, string errors) = Launch(
            2,
            ["fit", _files.PathOf("part{rank}/data.csv"), "y ~ 1", "--shard"]
        );
        Assert.Equal((2, ""), (status, output));
        Assert.Contains("1 file would be left out", errors, StringComparison.Ordinal);
        Assert.Contains("part7/data.csv", errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Without_a_launcher_a_file_for_each_rank_is_refused_and_one_for_all_is_read_whole()
    {
        string first = _files.Write("y\n1\n2\n4\n", "part0.csv");
        (int status, _, string errors) = CommandTests.Run("fit", _files.PathOf("part{rank}.csv"), "y ~ 1", "--shard");
        Assert.Equal(2, status);
        Assert.Contains("mpirun", errors, StringComparison.Ordinal);

        string json = CommandTests.Run("fit", first, "y ~ 1", "--shard", "--json").Output;
        Assert.Equal(3, JsonElement.Parse(json).GetProperty("observations").GetInt32());
    }

    private static (string Name, Summary Summary)[] Parameters(string json) =>
        [.. JsonElement.Parse(json).GetProperty("parameters").EnumerateArray().Select(Parameter)];

    private static (string Name, Summary Summary) Parameter(JsonElement row)
    {
        double At(string key) => row.GetProperty(key).GetDouble();
        return (row.GetProperty("name").GetString()!, new(At("mean"), At("sd"), At("q025"), At("q50"), At("q975")));
    }

    private static (int Status, string Output, string Errors) Launch(
        int ranks,
        string[] arguments,
        params string[] wrapper
    )
    {
        var sharedMemoryAlone = new Dictionary<string, string>
        {
            ["OMPI_MCA_btl"] = "self,vader",
            ["OMPI_MCA_pml"] = "ob1",
            ["OMPI_MCA_oob_tcp_if_include"] = "lo",
            ["OMPI_MCA_mpi_yield_when_idle"] = "1",
        };
        string[] options = ["--allow-run-as-root", "--oversubscribe", "--timeout", "60", "-n", $"{ranks}"];
        string[] command = [.. wrapper, "dotnet", CommandTests.Program, .. arguments];
        return CommandTests.Start(OpenMpi, [.. options, .. command], sharedMemoryAlone, "");
    }

    private sealed class FactIfInstalledAttribute : FactAttribute
    {
        public FactIfInstalledAttribute(string program) =>
            Skip = File.Exists(program) ? null : $"there is no {program}";
    }
}
