using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// A response that is one of some levels, coded from 0. Predictions and draws number the levels from 1.
/// </summary>
internal abstract class Categorical(string name, ResponseForm form, params Link[] links)
    : Distribution(name, form, links)
{
    // Each level has a parameter or a predictor, and more than this suggests that the response is a number or an id.
    private const int MostLevels = 100;

    public override bool MeanIsInverseLink => false;

    /// <summary>A shard might lack a level.</summary>
    public override bool CanBeSharded => false;

    public override string[] Check(Response[] y)
    {
        int levels = y[0].Levels.Count;
        if (levels is >= 2 and <= MostLevels)
            return [];
        throw new InputException(
            $"'{y[0].Name}' has {Wording.Count(levels, "level")}, but the {Name} family takes from 2 to {MostLevels}"
        );
    }

    /// <summary>The probability of each level.</summary>
    public abstract double[] Probabilities(Row<double> row);

    public override double Mean(Row<double> row) =>
        Probabilities(row).Select((probability, code) => probability * AsDrawn(code)).Sum();

    public override double Draw(Row<double> row, RandomStream random)
    {
        double[] probabilities = Probabilities(row);
        double rest = random.NextUniform();
        int code = 0;
        while (code < probabilities.Length - 1 && rest > probabilities[code])
            rest -= probabilities[code++];
        return AsDrawn(code);
    }

    public override double AsDrawn(double y) => y + 1;

    /// <summary>How many observations have a level. One whose rows all have no weight counts as a half.</summary>
    protected static double CountOf(ResponseData data, int code)
    {
        double count = data.Count(code);
        return count > 0 ? count : data.Y.Column.OneObservation() / 2;
    }
}
