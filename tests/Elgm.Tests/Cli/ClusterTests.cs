using System.Diagnostics;
using System.Text.Json;

namespace Elgm.Tests;

/// <summary>Real ranks on this machine, over shared memory alone.</summary>
public sealed class ClusterTests : IDisposable
{
    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [MpiFact]
    public void Ranks_that_share_the_nodes_give_the_same_bits()
    {
        string[] fit = ["fit", Files.Ticks, "ticks ~ scale(height) + (1|brood)", "--family", "negbinomial", "--json"];
        (int status, string output, string errors) = Launch(4, [.. fit, "--out", _files.PathOf("fit")]);
        Assert.True(status == 0, errors);
        Assert.Equal(Parameters(CommandTests.Run(fit).Output), Parameters(output));
        Assert.Equal(Parameters(output), Parameters(Posterior.Load(_files.PathOf("fit")).ToJson()));
    }

    /// <summary>The file is sorted by year and brood, so no shard has all the levels, heights or years.</summary>
    [MpiFact]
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
            (var whole, var sharded) = (JsonElement.Parse(CommandTests.Run(fit).Output), JsonElement.Parse(output));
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

    [MpiFact]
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

    [MpiFact]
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

    private static (string Name, Summary Summary)[] Parameters(string json) =>
        [
            .. JsonElement
                .Parse(json)
                .GetProperty("parameters")
                .EnumerateArray()
                .Select(own =>
                    (
                        own.GetProperty("name").GetString()!,
                        ((string[])["mean", "sd", "q025", "q50", "q975"])
                            .Select(key => own.GetProperty(key).GetDouble())
                            .ToArray()
                            is var x
                            ? new Summary(x[0], x[1], x[2], x[3], x[4])
                            : default
                    )
                ),
        ];

    private static (int Status, string Output, string Errors) Launch(
        int ranks,
        string[] arguments,
        params string[] wrapper
    ) =>
        CommandTests.Start(
            "mpirun",
            [
                "--allow-run-as-root",
                "--oversubscribe",
                "--timeout",
                "60",
                "--mca",
                "btl",
                "self,vader",
                "--mca",
                "pml",
                "ob1",
                "--mca",
                "oob_tcp_if_include",
                "lo",
                "--mca",
                "mpi_yield_when_idle",
                "1",
                "-n",
                $"{ranks}",
                .. wrapper,
                "dotnet",
                CommandTests.Program,
                .. arguments,
            ],
            [],
            ""
        );

    private sealed class MpiFactAttribute : FactAttribute
    {
        public MpiFactAttribute() => Skip = File.Exists("/usr/bin/mpirun.openmpi") ? null : "Open MPI is not installed";
    }
}
