using Elgm.Data;

namespace Elgm.Models;

/// <summary><c>generic(i)</c>: the user's precision matrix divided by sd², with no scaling and no constraint.</summary>
internal sealed class GenericTerm(string name, LevelCodes index, Func<PrecisionMatrix> matrix)
    : StructuredTerm(name, index.Codes.Length)
{
    private readonly LevelCodes _index = index;
    private readonly Lazy<PrecisionMatrix> _matrix = new(matrix);

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, _matrix.Value.Size, first: 1)];

    public override IReadOnlyList<Slot> Slots => field ??= Project(this).Slots;

    public override IEnumerable<string> Warnings =>
        _matrix.Value.Size - _matrix.Value.Rank is var flat and > 0
            ?
            [
                $"the precision matrix of '{Label}' leaves {Wording.Count(flat, "direction")} with a flat prior and no constraint; a fixed effect along one, such as the intercept, is left to its own prior",
            ]
            : [];

    protected override StructureMatrix Structure => _matrix.Value.Structure;

    /// <summary>The matrix has units of its own, and sd should make its typical conditional sd about the spread.</summary>
    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread) =>
        base.Hyperparameters(
            spread * Math.Exp(Structure.Pattern.Starts[..^1].ToArray().Average(p => Math.Log(Structure.Values[p])) / 2)
        );

    public override Projection Project(LatentTerm rows) =>
        new([
            new Slot(
                0,
                ((GenericTerm)rows)._index.PlacesAmong(
                    Effects[0].Levels,
                    $"the precision matrix, whose rows are 1 to {_matrix.Value.Size},"
                )
            ),
        ]);

    internal override void Validate() => _ = Slots;
}
