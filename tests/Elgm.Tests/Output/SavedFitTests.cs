using System.Globalization;
using System.Text.Json;
using static Elgm.Tests.CommandTests;

namespace Elgm.Tests;

public sealed class SavedFitTests : IDisposable
{
    private readonly Files _files = new();

    private string Folder => _files.PathOf("results");

    public void Dispose() => _files.Dispose();

    [Theory]
    [
        InlineData("gaussian three effects", Strategy.Corrected),
        InlineData("cox breslow", Strategy.Gaussian),
        InlineData("spde", Strategy.Refined)
    ]
    [
        InlineData("joint", Strategy.Corrected),
        InlineData("ordinal", Strategy.Corrected),
        InlineData("hurdle_negbinomial", Strategy.Corrected)
    ]
    public void A_reloaded_fit_gives_the_same_numbers(string name, Strategy strategy)
    {
        Posterior fitted = Zoo.Named(name)
            .Fit(
                new()
                {
                    Strategy = strategy,
                    Seed = 3,
                    Points = 3,
                }
            );
        fitted.Save(_files.PathOf("fit"));
        var loaded = Posterior.Load(_files.PathOf("fit"));
        Assert.Equal(fitted.ToJson(), loaded.ToJson());
        Assert.Equal(fitted.Sample(5, 1)[4].Values, loaded.Sample(5, 1)[4].Values);
        Assert.Equal(fitted.Predict(Zoo.Data).Summarize(), loaded.Predict(Zoo.Data).Summarize());
    }

    [Fact]
    public void A_truncated_altered_or_newer_fit_is_refused_by_name()
    {
        Zoo.Named("negbinomial").Fit().Save(_files.PathOf("fit"));
        byte[] whole = File.ReadAllBytes(_files.PathOf("fit"));
        void IsRefused(byte[] bytes, string mention)
        {
            File.WriteAllBytes(_files.PathOf("other"), bytes);
            Refused(() => Posterior.Load(_files.PathOf("other")), "other", mention);
        }

        Assert.All([5, 20, 100, whole.Length - 1], length => IsRefused(whole[..length], "truncated"));
        Assert.All([21, 30, whole.Length / 2, whole.Length - 1], place =>
            IsRefused([.. whole[..place], (byte)(whole[place] ^ 4), .. whole[(place + 1)..]], "altered")
        );
        IsRefused([.. whole[..8], 3, .. whole[9..]], "format version 3");
        IsRefused("y,x\n1,2\n"u8.ToArray(), "not a saved fit");
    }

    [Fact]
    public void A_failed_save_leaves_the_earlier_fit_and_nothing_else()
    {
        string path = _files.Write("earlier", "fit");
        Refused(
            () =>
            {
                Zoo.Named("own density").Fit().Save(path);
                return 0;
            },
            "built-in families"
        );
        Assert.Equal(("earlier", 1), (File.ReadAllText(path), Directory.GetFiles(_files.PathOf("")).Length));
    }

    [Fact]
    public void The_commands_need_neither_the_data_nor_the_graph()
    {
        string data = _files.Write("y,r\n3,a\n9,b\n4,c\n12,=d\n2,a\n"),
            graph = _files.Write("from,to\na,b\nb,c\nc,=d\n", "graph.csv");
        (int status, string printed, _) = Run(
            "fit",
            data,
            $"y ~ besag(r, graph = \"{graph}\")",
            "--family",
            "poisson",
            "--out",
            Folder,
            "--samples",
            "7"
        );
        Assert.Equal(
            0,
            Run("fit", data, "y ~ 1", "--family", "poisson", "--out", _files.PathOf("plain")).Status + status
        );
        Array.ForEach([data, graph], File.Delete);

        Assert.Equal(printed.Split("BLAS")[0], Run("summary", Folder).Output.Split("BLAS")[0]);
        Assert.Equal(
            File.ReadAllText(Path.Combine(Folder, "draws.csv")),
            Run("sample", Folder, "--samples", "7").Output
        );
        Assert.Contains("\nr,'=d,", File.ReadAllText(Path.Combine(Folder, "effects.csv")), StringComparison.Ordinal);
        string rows = _files.Write("r\n=d\na\n");
        Prediction expected = Posterior.Load(Folder).Predict(Table.Read(rows), PredictionScale.Response);
        var predicted = Table.Read(
            _files.Write(Run("predict", Folder, rows, "--scale", "response", "--exceed", "5").Output, "predicted.csv")
        );
        Assert.Equal(["mean", "sd", "q025", "q50", "q975", "exceed"], predicted.ColumnNames);
        Assert.Equal(expected.Exceedance(5), predicted["exceed"].Values.ToArray());
        Assert.Equal(
            [Folder, _files.PathOf("plain")],
            JsonElement
                .Parse(Run("compare", _files.PathOf("plain"), Folder, "--json").Output)
                .GetProperty("fits")
                .EnumerateArray()
                .Select(fit => fit.GetProperty("name").GetString())
        );
    }

    [Fact]
    public void A_folder_keeps_its_other_files_and_loses_stale_draws()
    {
        string[] fit = ["fit", Files.Ticks, "ticks ~ 1", "--family", "poisson", "--out", _files.PathOf("")];
        (string notes, string clash) = (_files.Write("mine", "notes.txt"), _files.Write("mine", "effects.csv"));
        Assert.Equal((2, "mine"), (Run(fit).Status, File.ReadAllText(clash)));
        File.Delete(clash);
        Assert.Equal(0, Run([.. fit, "--samples", "2"]).Status + Run(fit).Status);
        Assert.Equal(
            ["effects.csv", "fit.elgm", "notes.txt", "parameters.csv", "report.html", "summary.json"],
            Directory.GetFiles(_files.PathOf("")).Select(Path.GetFileName).Order()
        );
        Assert.Equal("mine", File.ReadAllText(notes));
    }

    [Fact]
    public void A_culture_with_decimal_commas_changes_no_output()
    {
        string Outputs()
        {
            Run(
                "fit",
                Files.Ticks,
                "ticks ~ I(height / 2.5) + rw1(year) + (1|brood)",
                "--family",
                "poisson",
                "--prior",
                "sd ~ exponential(1.5)",
                "--out",
                Folder,
                "--samples",
                "2",
                "-k",
                "3"
            );
            return string.Concat(
                    ((string[])["parameters.csv", "effects.csv", "draws.csv", "report.html"]).Select(name =>
                        File.ReadAllText(Path.Combine(Folder, name))
                    )
                ) + Run("summary", Folder).Output;
        }

        (string plain, CultureInfo before) = (Outputs(), CultureInfo.CurrentCulture);
        CultureInfo.CurrentCulture = new CultureInfo("", useUserOverride: false)
        {
            NumberFormat = new()
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "−",
            },
        };
        try
        {
            Assert.Equal(plain, Outputs());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
