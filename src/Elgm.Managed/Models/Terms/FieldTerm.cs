namespace Elgm.Models;

/// <summary>A spatial field with a marginal sd and a range, the distance at which its correlation is about 0.13.</summary>
internal abstract class FieldTerm(string name, Locations locations) : LatentTerm(name, locations.Count)
{
    public const string DefaultName = "field";

    public Locations Locations => locations;

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread)
    {
        // 95% of the default lies between a thirty-fifth of the locations' extent and one and a half times it.
        ((double left, double right), (double bottom, double top)) = (
            Shards.Range([locations.Box.Left, locations.Box.Right]),
            Shards.Range([locations.Box.Bottom, locations.Box.Top])
        );
        double typical = new Box(left, right, bottom, top).Diagonal / 5;
        return
        [
            Hyperparameter.Deviation($"sd({Label})", "sd", spread),
            new(
                $"range({Label})",
                "range",
                Interval.Positive,
                Prior.LogNormal(Math.Round(Math.Log(typical), 3), 1),
                typical
            ),
        ];
    }

    internal override void Validate()
    {
        if (locations.Box.Diagonal == 0)
            throw new InputException($"every row has the same location, but '{Label}' needs at least two");
    }
}
