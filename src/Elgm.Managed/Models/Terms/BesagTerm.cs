using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// <c>besag(r)</c>: the scaled intrinsic autoregression on a graph, whose regions need not all have data.
/// </summary>
internal class BesagTerm(string name, LevelCodes regions, Func<Graph> graph)
    : StructuredTerm(name, regions.Codes.Length)
{
    private readonly LevelCodes _regions = regions;
    private readonly Lazy<Graph> _graph = new(() => graph().NumberedLike(regions));

    public override IReadOnlyList<EffectSet> Effects => [new(Label, _graph.Value.Regions)];

    public override IReadOnlyList<Slot> Slots => field ??= Project(this).Slots;

    public override IEnumerable<string> Warnings => [.. _graph.Value.Warnings, .. RegionsWithoutData()];

    protected override StructureMatrix Structure => _graph.Value.Structure;

    public static LatentTerm Read(ITermCall call)
    {
        call.Expect(columns: 1, "graph");
        return new BesagTerm(call.Label, call.Groups(), GraphOf(call));
    }

    public override Projection Project(LatentTerm rows) =>
        new([new Slot(0, ((BesagTerm)rows)._regions.PlacesAmong(_graph.Value.Regions, "the graph"))]);

    internal override void Validate()
    {
        if (Slots.Count > 0 && _graph.Value.Neighbours.Count == 0)
        {
            throw new InputException(
                $"no two regions of the graph of '{Label}' are neighbours; use (1|{_regions.Name})"
            );
        }
    }

    /// <summary>The graph is numbered as it is read, so that a saved fit holds it as it was used.</summary>
    protected static Func<Graph> GraphOf(ITermCall call) =>
        call.File("graph", path => Graph.Read(path).NumberedLike(call.Groups()));

    private string[] RegionsWithoutData()
    {
        string[] unobserved = _graph.Value.RegionsOutside(_regions.Levels);
        if (unobserved.Length == 0)
            return [];
        return
        [
            $"the graph has {Wording.Count(unobserved.Length, "region")} that '{_regions.Name}' lacks, "
                + $"which the term keeps: {Labels.Describe(unobserved, _regions.Levels)}",
        ];
    }
}
