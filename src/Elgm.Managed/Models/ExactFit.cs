namespace Elgm.Models;

/// <summary>
/// Finds a continuous response that is constant within the levels of a latent term. The term then fits it exactly, and
/// the likelihood grows without bound as the noise goes to zero.
/// </summary>
internal static class ExactFit
{
    // A few repeated rows among many single ones leave the posterior a sound mode away from zero.
    private const int FewestRepeats = 3;
    private const double LeastShareOfRepeats = 0.25;

    public static void Refuse(ResponseStructure response)
    {
        if (response.Likelihood is not RowLikelihood { Distribution.IsContinuous: true, IsCensored: false } likelihood)
            return;
        if (!response.Rows.AreAllHere || !response.Predictors[0].Offset.IsEmpty || response.Hyperparameters.Count == 0)
            return;

        Response y = likelihood.Y[0];
        foreach (LatentTerm term in response.Predictors[0].Latent)
        {
            if (term.Slots.Any(slot => Determines(slot, y.Values.Span)))
            {
                throw new InputException(
                    $"'{y.Name}' is constant within each level of '{term.Label}', "
                        + "so that term fits it exactly and leaves "
                        + $"nothing to estimate {response.Hyperparameters[0].Name} from; "
                        + $"fit one row for each level, without the term in '{term.Label}'"
                );
            }
        }
    }

    private static bool Determines(Slot slot, ReadOnlySpan<double> y)
    {
        if (slot.Index.IsEmpty || !slot.Values.IsEmpty)
            return false;

        Dictionary<int, double> valueOfLevel = [];
        for (int row = 0; row < y.Length; row++)
        {
            int level = slot.ColumnAt(row);
            if (!valueOfLevel.TryAdd(level, y[row]) && valueOfLevel[level] != y[row])
                return false;
        }

        int repeats = y.Length - valueOfLevel.Count;
        return repeats >= Math.Max(FewestRepeats, LeastShareOfRepeats * y.Length);
    }
}
