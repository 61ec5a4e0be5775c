namespace Elgm.Models;

/// <summary><c>ar1(t)</c>: copies over time of one normal value.</summary>
internal static class Autoregression
{
    public static LatentTerm Read(ITermCall call)
    {
        call.Expect(columns: 1, "fill");
        Times times = call.Times();
        return Over(times with { Name = call.Label, FillsGaps = times.FillsGaps || call.Flag("fill") });
    }

    public static LatentTerm Over(Times times) =>
        CopiedTerm.Over(new SingleValue(times.Name, times.Values.Length), times);
}

/// <summary>One normal value for every row.</summary>
internal sealed class SingleValue(string name, int rows) : StructuredTerm(name, rows)
{
    public override IReadOnlyList<EffectSet> Effects => [new(Label, [""])];

    public override IReadOnlyList<Slot> Slots => [new(0)];

    protected override StructureMatrix Structure => StructureMatrix.Unit;

    public override Projection Project(LatentTerm rows) => new(Slots);
}
