namespace Elgm.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly Files _files = new();

    private string Draws => _files.PathOf("fit/draws.csv");

    public void Dispose() => _files.Dispose();

    [Fact]
    public void The_draws_of_an_earlier_fit_go_with_it()
    {
        Assert.Equal((0, ""), Fit("--samples", "3"));
        Assert.Equal((0, ""), Fit("--samples", "5"));
        Assert.Equal(6, File.ReadAllLines(Draws).Length);
        Assert.Equal((0, ""), Fit());
        Assert.False(File.Exists(Draws));
    }

    [Theory, InlineData("lottery,number\n1,7\n"), InlineData("b_Intercept,.chain,.iteration,.draw\n1,1,1,1\n")]
    public void Any_other_draws_are_neither_deleted_nor_overwritten(string text)
    {
        Fit();
        File.WriteAllText(Draws, text);

        Assert.Equal((0, $"elgm: warning: {Draws} is left as it was, and is not from this fit"), Fit());
        Assert.Equal(2, Fit("--samples", "3").Status);
        Assert.Equal(text, File.ReadAllText(Draws));
    }

    [Fact]
    public void Marks_for_missing_values_may_look_like_options()
    {
        string data = _files.Write("y,x\n31,1\n42,-\n53,-999\n40,2\n66,3\n");
        (int status, _, string errors) = CommandTests.Run("fit", data, "y ~ x", "--na", "-", "--na", "-999");
        Assert.Equal(0, status);
        Assert.Contains("dropped 2 rows of 5", errors, StringComparison.Ordinal);
    }

    private (int Status, string Errors) Fit(params string[] options)
    {
        string data = _files.Write("y\n31\n42\n53\n40\n");
        string[] arguments = ["fit", data, "y ~ 1", "--family", "poisson", "--out", _files.PathOf("fit"), .. options];
        (int status, _, string errors) = CommandTests.Run(arguments);
        return (status, errors.TrimEnd());
    }
}
