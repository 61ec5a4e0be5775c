#nullable enable

using System.Runtime.Intrinsics;
using System.Xml.Linq;
using Variables = System.Collections.Generic.Dictionary<string, string>;

const string Solution = "Elgm.sln";
const string Release = "--configuration Release";

int passed = 0;
int failed = 0;
int skipped = 0;

// Work that goes on beside the tasks. Each step of the build leaves a core idle for much of its time.
IProcess? installing = null;
IProcess? compilingCommand = null;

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
    if (FileExists(results))
        DeleteFile(results);
    int status = StartProcess("dotnet", new ProcessSettings
    {
        Arguments = $"test artifacts/bin/Elgm.Tests/release/Elgm.Tests.dll --filter \"{filter}\" --logger \"trx;LogFileName={results}\"",
        EnvironmentVariables = environment,
    });
    XElement counters = XDocument.Load(results.FullPath).Descendants().Single(element => element.Name.LocalName == "Counters");
    int Count(string kind) => (int)counters.Attribute(kind)!;
    passed += Count("passed");
    failed += Count("executed") - Count("passed");
    skipped += Count("total") - Count("executed");
    if (status != 0 || Count("passed") == 0)
        throw new CakeException($"the tests with {name} failed");
}

void Bench(string arguments) => Run("dotnet", $"run --project bench/Elgm.Bench {Release} --no-build -- {arguments}");

Task("Native")
    .Description("Installs missing packages, and builds the C shim with warnings as errors.")
    .Does(() => Run("bash", "scripts/native.sh --strict"));

Task("Tools")
    .Description("Starts to install what Lint and Test need; they wait for it.")
    .IsDependentOn("Native")
    .Does(() => installing = StartAndReturnProcess("bash", new ProcessSettings
    {
        Arguments = "scripts/native.sh --install mypy pyflakes3 python3-numpy r-base-core shellcheck openmpi-bin mpich",
    }));

Task("Build")
    .Description("Builds every project, with the analysers on and warnings as errors.")
    .IsDependentOn("Native")
    .Does(() => Run("dotnet", $"build {Solution} {Release} -nodeReuse:false", unprofiled))
    // One compiler serves every project, since each start loads the analysers anew. It must not outlive the build.
    .Finally(() => StartProcess("dotnet", "build-server shutdown --vbcscompiler"));

Task("StartCommand")
    .Description("Starts to compile the command ahead of time; ./elgm waits for that.")
    .IsDependentOn("Build")
    .Does(() => compilingCommand = StartAndReturnProcess("./elgm", new ProcessSettings { Arguments = "--version" }));

Task("Lint")
    .Description("Checks the formatting, the C of the tests, and the Python package's types.")
    .IsDependentOn("Tools")
    .Does(() =>
    {
        Run("dotnet", "csharpier check .", unprofiled);
        installing?.WaitForExit();
        Run("bash", "scripts/lint-bindings.sh");
    });

Task("Test")
    .Description("Runs the tests on the machine's best back end, and those marked [EveryBackend] on the others too.")
    .IsDependentOn("Tools")
    .IsDependentOn("Build")
    .Does(() =>
    {
        const string Marked = "Backend=Every";
        installing?.WaitForExit();
        RunTests("the-default-back-end", []);

        // Without 512-bit vectors, this is the default.
        if (Vector512.IsHardwareAccelerated)
            RunTests("Vector256", new() { ["ELGM_SIMD"] = "Vector256" }, Marked);
        RunTests("managed-Vector128", new() { ["ELGM_BLAS"] = "managed", ["ELGM_SIMD"] = "Vector128" }, Marked);
        RunTests("managed-Scalar", new() { ["ELGM_BLAS"] = "managed", ["ELGM_SIMD"] = "Scalar" }, Marked);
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
        Require(Run("./elgm", "fit tests/reference/table.parquet y~town --family poisson", capture: true), "townKöln");
        Require(Run("./elgm", "graph tests/reference/maps/layers.gpkg --id town", capture: true), "Тула,Орёл");
        Require(Run("./elgm", "extract tests/reference/maps/layers.gpkg --id county --raster v=tests/reference/maps/zstd.tif", capture: true), "59.75");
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
    .Description("Installs Intel's MKL from conda-forge with micromamba, unless --mkl=FOLDER has it, and tests on it.")
    .IsDependentOn("Build")
    .Does(() =>
    {
        string folder = MakeAbsolute(Directory(Argument("mkl", "artifacts/mkl/lib"))).FullPath;
        if (!HasArgument("mkl") && !DirectoryExists(folder))
            Run("micromamba", "create --yes --prefix ./artifacts/mkl --override-channels --channel conda-forge mkl");
        Run("bash", $"scripts/test-mkl.sh \"{folder}\"");
        RunTests("MKL", new() { ["LD_LIBRARY_PATH"] = folder, ["ELGM_BLAS"] = "mkl" });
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

Task("Shapes")
    .Description("Times smooths, many covariates, crossed groups and Cox frailties.")
    .IsDependentOn("Build")
    .IsDependentOn("Launcher")
    .Does(() => Bench("shapes"));

Task("Hyperparameters")
    .Description("Times mixed models with 16 and with 40 hyperparameters.")
    .IsDependentOn("Build")
    .IsDependentOn("Launcher")
    .Does(() => Bench("hyperparameters"));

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
    .IsDependentOn("Tools")
    .IsDependentOn("Build")
    .IsDependentOn("StartCommand")
    .IsDependentOn("Lint")
    .IsDependentOn("Test")
    .IsDependentOn("Launcher");

Teardown(_ =>
{
    installing?.WaitForExit();
    compilingCommand?.WaitForExit();
    if (passed + failed + skipped > 0)
        Console.WriteLine($"{passed} passed, {failed} failed, {skipped} skipped");
});

RunTarget(Argument("target", "Default"));
