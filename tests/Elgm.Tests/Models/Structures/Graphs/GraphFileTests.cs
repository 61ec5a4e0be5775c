using System.IO.Compression;
using System.Text;

namespace Elgm.Tests;

/// <summary>Each file is of a chain of three regions and an island.</summary>
public sealed class GraphFileTests : IDisposable
{
    private const string Counted = "from,to\n1,2\n2,3\n4,\n";
    private const string Named = "from,to\nAarau,Köln\nKöln,New York\nOslo,\n";
    private const string FromZero = "4\n0 1 1\n1 2 0 2\n2 1 1\n3 0\n";

    private readonly Files _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("4\n3 1 2\n1 1 2\n2 2\n 1 3\n4 0\n", Counted)]
    [InlineData("from,to\n2,1\n1,2.0\n3,2\n2,3\n4,\n", Counted)]
    [InlineData("from;to;weight\n1;2;0,5\n1;3;0\n2;3;0,5\n3;4;0\n", Counted)]
    [InlineData("0 4 my map id\n1 1\n2\n2 2\n1 3\n3 1\n2\n4 0\n\n", Counted)]
    [InlineData("4\n07 1\n1.1\n1.1 2\n07 1.10\n1.10 1\n1.1\n90 0\n\n", "from,to\n1.1,1.10\n1.1,07\n90,\n")]
    [InlineData("0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", Counted)]
    [InlineData("NA,1,0,0,\r\n0,NA,1,0,\r\n0,0,NA,0,\r\n0,0,0,NA,\r\n", Counted)]
    [InlineData("\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 1 1 0 0\n\"2\" 1 1 1 0\n\"3\" 0 1 1 0\n\"4\" 0 0 0 1\n", Counted)]
    [InlineData("V1,V2,V3,V4\nFALSE,TRUE,0,0\nTRUE,FALSE,1,0\n0,1,0,0\n0,0,0,0\n", Counted)]
    [InlineData(",Oslo,Aarau,Köln,New York\nAarau,0,0,1,0\nKöln,0,1,0,1\nNew York,0,0,1,0\nOslo,0,0,0,0\n", Named)]
    [InlineData("Aarau\t0\t1\t0\t0\nKöln\t1\t0\t1\t0\nNew York\t0\t1\t0\t0\nOslo\t0\t0\t0\t0\n", Named)]
    [InlineData(",Aarau,Köln,New York,Oslo\n1,0,1,0,0\n2,1,0,1,0\n3,0,1,0,0\n4,0,0,0,0\n", Named)]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n", Counted)]
    public void Every_kind_of_file_gives_the_same_graph(string text, string pairs)
    {
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Latin1, Encoding.Unicode])
        {
            var graph = Graph.Read(_files.Write(text, encoding: encoding));
            Assert.Equal(pairs, graph.ToCsv());
            Assert.Empty(graph.Warnings);
        }
    }

    [Fact]
    public void So_does_the_binary_file_of_R_INLA()
    {
        using (var file = new BinaryWriter(new GZipStream(File.Create(_files.PathOf("g")), CompressionMode.Compress)))
            Array.ForEach([-1, 4, 1, 1, 2, 2, 2, 1, 3, 3, 1, 2, 4, 0], file.Write);
        Assert.Equal(Counted, Graph.Read(_files.PathOf("g")).ToCsv());
    }

    [Theory]
    [InlineData("0 1 1\n1 0 0\n0 0 0\n", "'1' has the neighbour '3'")]
    [InlineData("0 1 x\n1 0 0\n0 0 0\n", "'x' for '1' and '3'")]
    [InlineData("0 2 map id\nAlder 1\nBirch\nBirch 1\nAldre\n", "did you mean 'Alder'")]
    [InlineData("0 2 map id\n1 2 0.5\n2 1 0.5\n", "GWT")]
    [InlineData("from,to,w\n1,2,NA\n", "'w' is not a number")]
    [InlineData("a,b\n1,2\n2,3\n3,4\n", "'from' and 'to'")]
    [InlineData("{\"type\": \"FeatureCollection\"}", "elgm graph")]
    public void A_file_that_is_no_graph_is_refused(string text, string mention) =>
        Refused(() => Graph.Read(_files.Write(text)), mention);

    [Theory]
    [InlineData(FromZero, "0 1 2 3", "0 1 2 3", null)]
    [InlineData(FromZero, "1 2 3 4", "1 2 3 4", null)]
    [InlineData(FromZero, "1 2 3", "1 2 3 4", "counts its regions from 0")]
    [InlineData("0 1 0\n1 0 1\n0 1 0\n", "0 1 2", "0 1 2", null)]
    [InlineData("0 1 0\n.5 0 .5\n0 1 0\n", "1 2 3", "1 2 3", "weights")]
    [InlineData("from,to,link\n1,2,1\n1,3,0\n", "1 2 3", "1 2 3", "zero under 'link'")]
    [InlineData("from,to\nAsh,Elm\nELM,Fir\n", "Ash Elm Fir", "Ash Elm ELM Fir", "'ELM' (did you mean 'Elm'?)")]
    [InlineData(
        "from,to\nR1,R2\nR2,R3\n",
        "R1 R2",
        "R1 R2 R3",
        "1 region that 'r' lacks, which the term keeps: 'R3'\n"
    )]
    public void A_fit_says_what_it_assumed_and_keeps_it(string graph, string data, string effects, string? warning)
    {
        Posterior fit = Fit(graph, data);
        fit.Save(_files.PathOf("fit"));
        IEnumerable<string> names = Posterior.Load(_files.PathOf("fit")).Effects("r").Select(effect => effect.Name);
        Assert.Equal(effects.Split(' ').Select(region => $"r[{region}]"), names);

        string said = string.Concat(fit.Warnings.Select(line => $"{line}\n"));
        if (warning is null)
            Assert.Equal("", said);
        else
            Assert.Contains(warning, said, StringComparison.Ordinal);
    }

    [Fact]
    public void Regions_that_the_graph_lacks_are_counted() =>
        Refused(() => Fit("from,to\n01,02\n02,10\n", "1 2 10"), "2 values", "'2' (did you mean '02'?)");

    private Posterior Fit(string graph, string regions)
    {
        IEnumerable<string> rows = regions.Split(' ').Select((region, k) => $"{region},{40 + 7 * k}\n");
        var table = Table.Read(_files.Write($"r,y\n{string.Concat(rows)}"));
        return Model
            .FromFormula($"y ~ besag(r, graph = \"{_files.Write(graph, "graph")}\")", table, Family.Poisson())
            .WithPrior("sd ~ fixed(0.3)")
            .Fit();
    }
}
