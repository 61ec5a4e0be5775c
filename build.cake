#nullable enable

using System.Xml.Linq;
using Variables = System.Collections.Generic.Dictionary<string, string>;

const string Solution = "Elgm.sln";
const string Release = "--configuration Release";

int passed = 0, failed = 0;

// The compiler and the formatter end before profiling their own code has paid for itself.
var unprofiled = new Variables { ["DOTNET_TieredPGO"] = "0" };

// Runs a program, failing the build if it fails; gives its standard output if that is captured.
string Run(string program, string arguments, Variables? environment = null, bool capture = false)
{
    var settings = new ProcessSettings { Arguments = arguments, EnvironmentVariables = environment, RedirectStandardOutput = capture };
    int status = StartProcess(program, settings, out IEnumerable<string> lines);
    return status == 0 ? string.Join('\n', lines ?? []) : throw new CakeException($"{program} {arguments} ended with status {status}");
}

void Require(string text, string part)
{
    if (!text.Contains(part))
        throw new CakeException($"expected '{part}' in:\n{text[..Math.Min(text.Length, 2000)]}");
}

void RunTests(string name, Variables environment, string filter = "FullyQualifiedName~Tests")
{
    Information($"Tests with {name}");
    FilePath results = MakeAbsolute(File($"artifacts/test-results/{name}.trx"));
    int status = StartProcess("dotnet", new ProcessSettings
    {
        Arguments = $"test tests/Elgm.Tests {Release} --no-build --filter \"{filter}\" --logger \"trx;LogFileName={results}\"",
        EnvironmentVariables = environment,
    });
    XElement counters = XDocument.Load(results.FullPath).Descendants().Single(element => element.Name.LocalName == "Counters");
    passed += (int)counters.Attribute("passed")!;
    failed += (int)counters.Attribute("failed")!;
    if (status != 0)
        throw new CakeException($"the tests with {name} failed");
}

void Bench(string arguments) => Run("dotnet", $"run --project bench/Elgm.Bench {Release} --no-build -- {arguments}");

Task("Native")
    .Description("Installs missing packages, and builds the C shim with warnings as errors.")
    .Does(() => Run("bash", "scripts/native.sh --strict"));

Task("Build")
    .Description("Builds every project, with the analysers on and warnings as errors.")
    .IsDependentOn("Native")
    .Does(() => Run("dotnet", $"build {Solution} {Release} -nodeReuse:false", unprofiled))
    // One compiler serves every project, since each start loads the analysers anew. It must not outlive the build.
    .Finally(() => StartProcess("dotnet", "build-server shutdown --vbcscompiler"));

Task("Lint")
    .Description("Checks the formatting, the C of the tests, and the Python package's types.")
    .Does(() =>
    {
        Run("dotnet", "csharpier check .", unprofiled);
        Run("bash", "scripts/lint-bindings.sh");
    });

Task("Test")
    .Description("Runs the tests on the machine's best back end, and again on the managed one with other vector widths.")
    .IsDependentOn("Build")
    .Does(() =>
    {
        // These reach the back end only through what the others test, and run once.
        string[] once =
        [
            "Assessment", "Calibration", "Cluster", "Csv", "Draw", "Extract", "Formula", "Galaxy", "Guest", "Invariance", "Layout", "Progress", "Property",
            "Refined", "Region", "Report", "Rule", "Source",
        ];
        string filter = string.Join('&', once.Select(name => $"FullyQualifiedName!~Tests.{name}Tests"));
        Run("bash", "scripts/native.sh --install openmpi-bin");
        RunTests("the-default-back-end", []);
        RunTests("Vector256", new() { ["ELGM_SIMD"] = "Vector256" }, filter);
        RunTests("managed-Vector128", new() { ["ELGM_BLAS"] = "managed", ["ELGM_SIMD"] = "Vector128" }, filter);
        RunTests("managed-Scalar", new() { ["ELGM_BLAS"] = "managed", ["ELGM_SIMD"] = "Scalar" }, filter);
    });

Task("Launcher")
    .Description("Builds the command, and runs the README's first fit as it is written.")
    .Does(() =>
    {
        string command = System.IO.File.ReadLines("README.md").First(line => line.StartsWith("./elgm fit"));
        Require(Run("bash", $"-c \"{command}\"", capture: true), "(Intercept)");

        // These rest on libraries that were not written to be compiled ahead of time.
        Require(Run("./elgm", "fit tests/reference/table.xlsx y~town --family poisson --out artifacts/first", capture: true), "townKöln");
        Require(Run("./elgm", "summary artifacts/first", capture: true), "townKöln");
        if (!FileExists("artifacts/cli/Elgm.Cli") && FileExists("/usr/bin/cc"))
            throw new CakeException("the command was not compiled ahead of time; see artifacts/cli.log");
    });

Task("Browser")
    .Description("Opens the reports of a mixed, a temporal and a spatial model in headless Chromium.")
    .IsDependentOn("Launcher")
    .Does(() =>
    {
        foreach ((string name, string terms) in new[] { ("mixed", "factor(year)+(1|location/brood)"), ("temporal", "rw1(year)+s(height)"), ("spatial", "spde(height,4*location,max_edge=25)") })
        {
            string folder = MakeAbsolute(Directory($"artifacts/reports/{name}")).FullPath;
            Run("./elgm", $"fit examples/grouseticks.csv ticks~{terms} --family negbinomial --out \"{folder}\"", capture: true);
            string browser = $"--headless --no-sandbox --disable-background-networking --log-level=3 --window-size=1060,2600 \"file://{folder}/report.html\"";
            Require(Run("chromium", $"{browser} --dump-dom", capture: true), "</svg></figure>");
            Run("chromium", $"{browser} \"--screenshot={folder}.png\"");
        }
    });

Task("Mkl")
    .Description("Downloads 460 MB that contain MKL, checks that Elgm and CHOLMOD call it, and runs the tests on it.")
    .IsDependentOn("Build")
    .IsDependentOn("Launcher")
    .Does(() =>
    {
        // Under MKL's own file name the library is found as an installed MKL would be, with no ELGM_BLAS.
        Run("dotnet", "restore tests/mkl --packages artifacts/mkl");
        FilePath library = GetFiles("artifacts/mkl/libtorch*/**/libtorch_cpu.so").Single();
        Run("ln", $"-sf libtorch_cpu.so \"{library.GetDirectory()}/libmkl_rt.so.2\"");
        var installed = new Variables { ["LD_LIBRARY_PATH"] = library.GetDirectory().FullPath };
        string info = Run("./elgm", "info", installed, capture: true);
        Information(info);
        Require(info, "MKL 2024.2");

        // MKL logs each call. With the sparse factorisation, only CHOLMOD calls dpotrf.
        string log = Run(
            "./elgm",
            "fit examples/grouseticks.csv \"ticks ~ factor(brood) + (1|location) + (1|brood:ticks)\" --family poisson -k 1",
            new() { ["ELGM_BLAS"] = library.FullPath, ["MKL_VERBOSE"] = "1" },
            capture: true);
        foreach (string part in new[] { "MKL_VERBOSE DPOTRF", "MKL_VERBOSE DPOTRI", "NThr:1", "factorisation CHOLMOD" })
            Require(log, part);
        RunTests("MKL", installed);
    });

Task("Bench")
    .Description("Times the kernels with BenchmarkDotNet; --filter=PATTERN picks some.")
    .IsDependentOn("Build")
    .Does(() => Bench($"kernels --filter \"{Argument("filter", "*")}\""));

Task("Compare")
    .Description("Times the command beside each installed peer; --cap=SECONDS limits a run, and --models='age cox' picks some.")
    .IsDependentOn("Build")
    .IsDependentOn("Launcher")
    .Does(() => Bench($"compare {Argument("cap", "120")} {Argument("models", "")}"));

Task("Terms")
    .Description("Times bym2, rw2 and a space-time field at large sizes.")
    .IsDependentOn("Build")
    .IsDependentOn("Launcher")
    .Does(() => Bench("terms"));

Task("Calibrate")
    .Description("Simulation-based calibration of the families and terms; takes --rounds=N and --strategy=S.")
    .IsDependentOn("Build")
    .Does(() => Bench($"calibrate {Argument("rounds", "300")} {Argument("strategy", "corrected")}"));

Task("Fuzz")
    .Description("Gives the parsers damaged inputs for --seconds=N, from the trial --first=N.")
    .IsDependentOn("Build")
    .Does(() => Bench($"fuzz {Argument("seconds", "60")} {Argument("first", "0")}"));

Task("Refit")
    .Description("Times a refit on 1% more rows beside a cold fit.")
    .IsDependentOn("Build")
    .Does(() => Bench("refit"));

Task("Soak")
    .Description("Watches the memory over 10,000 fits, some of which fail or are cancelled.")
    .IsDependentOn("Build")
    .Does(() => Bench("soak"));

Task("Pack")
    .Description("Builds the NuGet packages into artifacts/packages.")
    .Does(() => Run("bash", "scripts/pack.sh"));

Task("Install")
    .Description("Packs a fresh clone, and uses the packages and the tool once it is deleted.")
    .Does(() => Run("bash", "scripts/test-packages.sh"));

Task("Bindings")
    .Description("Builds the C API, and tests it from C, Python and R.")
    .Does(() => Run("bash", "scripts/test-bindings.sh"));

Task("Default")
    .IsDependentOn("Build")
    .IsDependentOn("Lint")
    .IsDependentOn("Test")
    .IsDependentOn("Launcher");

Teardown(_ =>
{
    if (passed + failed > 0)
        Console.WriteLine($"{passed} passed, {failed} failed");
});

RunTarget(Argument("target", "Default"));
