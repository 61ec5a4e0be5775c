using System.Diagnostics;
using System.Text.Json;
using Elgm.Cli;

namespace Elgm.Tests;

public sealed class CommandTests : IDisposable
{
    private const string TicksFormula = "ticks ~ scale(height) + (1|brood)";
    private readonly Files _files = new();

    internal static string Program => Path.Combine(AppContext.BaseDirectory, "Elgm.Cli.dll");

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_JSON_holds_the_librarys_answer()
    {
        (int status, string output, string errors) = Run(
            "fit",
            Files.Ticks,
            TicksFormula,
            "--family",
            "poisson",
            "-k",
            "5",
            "--prior",
            "sd ~ halfnormal(2)",
            "--json"
        );
        Posterior posterior = Model
            .FromFormula(TicksFormula, Table.Read(Files.Ticks), Family.Poisson())
            .WithPrior("sd", Prior.HalfNormal(2))
            .Fit(new() { Points = 5 });

        var json = JsonElement.Parse(output);
        Assert.Equal((0, ""), (status, errors));
        Assert.Equal(posterior.LogMarginalLikelihood, json.GetProperty("log_marginal_likelihood").GetDouble());
        Assert.Equal(403, json.GetProperty("observations").GetInt32());
        Assert.Equal(
            posterior.Parameters.Select(p =>
                (p.Name, p.Kind == ParameterKind.Fixed ? "fixed" : "hyper", p.Summarize())
            ),
            json.GetProperty("parameters")
                .EnumerateArray()
                .Select(p =>
                    (
                        p.GetProperty("name").GetString()!,
                        p.GetProperty("kind").GetString()!,
                        new Summary(
                            Number(p, "mean"),
                            Number(p, "sd"),
                            Number(p, "q025"),
                            Number(p, "q50"),
                            Number(p, "q975")
                        )
                    )
                )
        );
        Assert.Equal(
            ["blas", "sparse", "simd", "threads"],
            json.GetProperty("backend").EnumerateObject().Select(p => p.Name)
        );
        Assert.Equal(["read", "fit", "total"], json.GetProperty("seconds").EnumerateObject().Select(p => p.Name));

        static double Number(JsonElement parent, string name) => parent.GetProperty(name).GetDouble();
    }

    [Fact]
    public void The_README_shows_what_its_first_fit_prints()
    {
        string[] readme = File.ReadAllLines(Path.Combine(Files.Root, "README.md"));
        string[] quoted = readme.First(line => line.StartsWith("./elgm fit", StringComparison.Ordinal)).Split('\'');
        (int status, string output, _) = Run([
            "fit",
            Files.Ticks,
            quoted[1],
            .. quoted[2].Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Assert.Equal(0, status);
        Assert.All(output.Split('\n').TakeWhile(line => line != "Priors").Skip(2), line =>
            Assert.Contains(line, readme)
        );
    }

    [Fact]
    public void Draws_go_to_a_CSV_file_and_a_failure_keeps_the_old_one()
    {
        string path = _files.Write("old", "draws.csv");
        Assert.Equal(2, Run("fit", Files.Ticks, "ticks ~ nothing", "--draws", path).Status);
        Assert.Equal("old", File.ReadAllText(path));

        Assert.Equal(
            0,
            Run(
                "fit",
                Files.Ticks,
                TicksFormula,
                "--family",
                "poisson",
                "--draws",
                path,
                "--samples",
                "3",
                "--seed",
                "4"
            ).Status
        );
        Draws draws = Model
            .FromFormula(TicksFormula, Table.Read(Files.Ticks), Family.Poisson())
            .Fit()
            .Sample(3, seed: 4);
        Assert.Equal([.. draws.Names, ".chain", ".iteration", ".draw"], Table.Read(path).ColumnNames);
        Assert.Equal(draws["sd(brood)"], Table.Read(path)["sd(brood)"].Values.ToArray());
        Assert.Single(Directory.GetFiles(_files.PathOf("")));
    }

    [Theory]
    [InlineData("", "--help")]
    [InlineData("fti", "did you mean 'fit'")]
    [InlineData("fit DATA", "FORMULA is missing")]
    [InlineData("fit absent.csv ticks~1", "absent.csv: there is no such file")]
    [InlineData("fit . ticks~1", "folder")]
    [InlineData("fit DATA ticks~heigth", "did you mean 'height'")]
    [InlineData("fit DATA ticks ~ height", "in quotes")]
    [InlineData("fit DATA ticks~1 --famly poisson", "did you mean '--family'")]
    [InlineData("fit --jsn DATA ticks~1", "did you mean '--json'")]
    [InlineData("fit DATA ticks~1 --family poison", "did you mean 'poisson'")]
    [InlineData("fit DATA ticks~1 --family", "--family")]
    [InlineData("fit DATA ticks~1 --family poisson --link probit", "no link 'probit'")]
    [InlineData("fit DATA ticks~1 --family bernoulli", "'ticks' is 3 in row 6 (line 7) of")]
    [InlineData("fit DATA ticks~1 --strategy best", "corrected, gaussian")]
    [InlineData("fit DATA ticks~1 -k 0", "from 1 to")]
    [InlineData("fit DATA ticks~1 -k 2.5", "whole number")]
    [InlineData("fit DATA ticks~1 --threads -1", "at least 1")]
    [InlineData("fit DATA ticks~1 --prior sigma~cauchy(1)", "unknown distribution")]
    [InlineData("fit DATA ticks~1 --samples 5", "--draws")]
    [InlineData("fit DATA ticks~1 --draws DATA", "overwrite")]
    public void Bad_input_gets_status_2_and_one_line(string line, string mention)
    {
        (int status, string output, string errors) = Run([
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word == "DATA" ? Files.Ticks : word),
        ]);
        Assert.Equal((2, ""), (status, output));
        Assert.Contains(mention, Assert.Single(errors.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public void A_fit_that_fails_gets_status_3_and_says_why()
    {
        (int status, string output, string errors) = Spawn(
            [],
            "",
            "fit",
            Files.Ticks,
            "I(2 * ticks) ~ ticks + (1|brood)",
            "--json"
        );
        Assert.Equal((3, ""), (status, output));
        Assert.Contains("sigma = ", Assert.Single(errors.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public void The_environment_chooses_the_back_end()
    {
        (int status, string output, _) = Spawn(
            new() { ["ELGM_BLAS"] = "managed", ["ELGM_SIMD"] = "vector128" },
            "",
            "info"
        );
        Assert.Equal(0, status);
        Assert.Contains("blas     managed\nsparse   managed\nsimd     Vector128", output, StringComparison.Ordinal);

        (status, _, string errors) = Spawn(new() { ["ELGM_BLAS"] = _files.PathOf("libabsent.so") }, "", "info");
        Assert.Equal(2, status);
        Assert.Contains("libabsent.so", errors, StringComparison.Ordinal);
    }

    internal static (int Status, string Output, string Errors) Run(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        return (CommandLine.Run(arguments, new(output, errors)), output.ToString(), errors.ToString());
    }

    internal static (int Status, string Output, string Errors) Spawn(
        Dictionary<string, string> environment,
        string input,
        params string[] arguments
    ) => Start("dotnet", [Program, .. arguments], environment, input);

    internal static (int Status, string Output, string Errors) Start(
        string program,
        string[] arguments,
        Dictionary<string, string> environment,
        string input
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        (string output, string errors) = (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        process.WaitForExit();
        return (process.ExitCode, output, errors);
    }
}
