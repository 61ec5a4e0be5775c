using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// A spatial field with a marginal sd and a range, the distance at which its correlation is about 0.13.
/// </summary>
internal abstract class FieldTerm(string name, Locations locations) : LatentTerm(name, locations.Count)
{
    public const string DefaultName = "field";

    public Locations Locations => locations;

    public override IEnumerable<string> Warnings => locations.Warnings();

    public override IReadOnlyList<Hyperparameter> Hyperparameters(double spread, FittedRows rows)
    {
        (double left, double right) = rows.Beside(locations.All.Select(point => point.X).ToArray()).Range();
        (double bottom, double top) = rows.Beside(locations.All.Select(point => point.Y).ToArray()).Range();

        // 95% of the default lies between a thirty-fifth of the locations' extent and one and a half times it.
        double typical = new Box(left, right, bottom, top).Diagonal / 5;
        var rangePrior = Prior.LogNormal(Math.Round(Math.Log(typical), 3), 1);
        return
        [
            Hyperparameter.Deviation($"sd({Label})", "sd", spread),
            new($"range({Label})", "range", Interval.Positive, rangePrior, start: typical),
        ];
    }

    internal override void Validate()
    {
        if (locations.Box.Diagonal == 0)
            throw new InputException($"every row has the same location, but '{Label}' needs at least two");
    }

    protected static Locations LocationsOf(ITermCall call) => new(call.Numbers(0).Values, call.Numbers(1).Values);

    /// <summary>Refuses a field that is laid out from its locations, unless they are all in this process.</summary>
    protected static void RequireEveryLocation(ITermCall call)
    {
        if (!call.Numbers().IsWhole)
        {
            throw new InputException(
                $"'{call}' is laid out from every row's location, so it cannot be sharded; use spde with a mesh file"
            );
        }
    }
}
