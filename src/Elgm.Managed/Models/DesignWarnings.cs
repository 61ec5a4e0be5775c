namespace Elgm.Models;

/// <summary>Finds what the data cannot decide, or what looks like a slip, before any fitting.</summary>
internal static class DesignWarnings
{
    // e³⁰ is 1e13, beyond any population or exposure.
    private const double LargestLogOffset = 30;

    public static IEnumerable<string> Of(ResponseStructure response, RowOrder order, string[] aliased)
    {
        if (aliased.Length > 0)
        {
            yield return $"aliased columns, each zero throughout or a combination of others: {Wording.List(aliased)}. "
                + "The prior alone separates their coefficients";
        }

        if (Separated(response, order) is [_, ..] separated)
        {
            yield return $"the responses are all at one extreme for {Wording.List(separated)}, "
                + "so the prior decides how far that coefficient goes";
        }

        double largest = 0;
        foreach (double offset in response.Predictors[0].Offset.Span)
            largest = Math.Max(largest, Math.Abs(offset));
        if (response.Likelihood.Family.Link != Link.Identity && largest > LargestLogOffset)
            yield return $"the offset reaches {Wording.Rounded(largest)} on the scale of the link; "
                + "for an exposure, write offset(log(...))";
    }

    /// <summary>The columns whose coefficient can run off to an infinity with no response holding it back.</summary>
    private static string[] Separated(ResponseStructure response, RowOrder order)
    {
        if (response.Likelihood.BoundingResponses(order) is not { } bounding)
            return [];

        List<string> names = [];
        foreach (FixedTerm term in response.Predictors[0].Fixed)
        {
            (double[] falling, double[] rising) = Held(term, order, bounding.FromBelow, bounding.FromAbove);
            bool IsHeldOneWay(int column) => (falling[column] > 0) != (rising[column] > 0);
            names.AddRange(term.Names.Where((_, column) => IsHeldOneWay(column)));
            if (term.Slot.Values.IsEmpty && IsHeldOneWay(term.Names.Count))
                names.Add($"the reference level of {term.Label}");
        }

        return [.. names];
    }

    /// <summary>
    /// For each of a term's coefficients, a positive number if some response holds it back from falling, and from
    /// rising.
    /// One more entry is for the rows that have none of its columns: a factor's reference level.
    /// </summary>
    private static (double[] Falling, double[] Rising) Held(
        FixedTerm term,
        RowOrder order,
        double[] fromBelow,
        double[] fromAbove
    )
    {
        int reference = term.Names.Count;
        double[] falling = new double[reference + 1];
        double[] rising = new double[reference + 1];
        Slot slot = order.Arrange(term.Slot);
        for (int b = 0; b < order.Blocks; b++)
        {
            RowBlock block = order.Block(b);
            int end = block.FirstRow;
            for (int segment = 0; segment < block.Lengths.Length; segment++)
            {
                int column = slot.ColumnAt(block.FirstSegment + segment);
                column = column < 0 ? reference : column;
                int start = end;
                end += block.Lengths[segment];
                for (int row = start; row < end && (falling[column] == 0 || rising[column] == 0); row++)
                {
                    double value = slot.Values.IsEmpty ? 1 : slot.Values.Span[row];
                    if (value == 0)
                        continue;
                    falling[column] += value > 0 ? fromBelow[row] : fromAbove[row];
                    rising[column] += value > 0 ? fromAbove[row] : fromBelow[row];
                }
            }
        }

        order.Sums.Complete(falling);
        order.Sums.Complete(rising);
        return (falling, rising);
    }
}
