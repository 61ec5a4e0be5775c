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

    public override IEnumerable<string> Warnings
    {
        get
        {
            int flat = _matrix.Value.Size - _matrix.Value.Rank;
            if (flat > 0)
            {
                yield return $"the precision matrix of '{Label}' leaves {Wording.Count(flat, "direction")} with a flat "
                    + "prior and no constraint; "
                    + "a fixed effect along one, such as the intercept, is left to its own prior";
            }
        }
    }

    protected override StructureMatrix Structure => _matrix.Value.Structure;

    public static GenericTerm Read(ITermCall call)
    {
        call.Expect(columns: 1, "precision");
        return new(call.Label, call.Groups(), call.File("precision", PrecisionMatrix.Read));
    }

    /// <summary>
    /// The matrix has units of its own, and sd should make its typical conditional sd about the spread.
    /// </summary>
    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows)
    {
        int[] diagonal = Structure.Pattern.Starts[..^1].ToArray();
        double meanLogDiagonal = diagonal.Average(position => Math.Log(Structure.Values[position]));
        return base.Hyperparameters(spread * Math.Exp(meanLogDiagonal / 2), rows);
    }

    public override Projection Project(LatentTerm rows)
    {
        string owner = $"the precision matrix, whose rows are 1 to {_matrix.Value.Size},";
        return new([new Slot(0, ((GenericTerm)rows)._index.PlacesAmong(Effects[0].Levels, owner))]);
    }

    internal override void Validate() => _ = Slots;
}
