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

        if (
            response.Likelihood.BoundingResponses(order) is { } bounding
            && response
                .Predictors[0]
                .Fixed.SelectMany(term => Separated(term, order, bounding.FromBelow, bounding.FromAbove))
                .ToArray()
                is [_, ..] separated
        )
        {
            yield return $"the responses are all at one extreme for {Wording.List(separated)}, so the prior decides how far that coefficient goes";
        }

        double largest = 0;
        foreach (double offset in response.Predictors[0].Offset.Span)
            largest = Math.Max(largest, Math.Abs(offset));
        if (response.Likelihood.Family.Link != Link.Identity && largest > LargestLogOffset)
            yield return $"the offset reaches {Wording.Rounded(largest)} on the scale of the link; for an exposure, write offset(log(...))";
    }

    /// <summary>The term's columns whose coefficient can run off to an infinity with no response holding it back.</summary>
    private static List<string> Separated(FixedTerm term, RowOrder order, double[] fromBelow, double[] fromAbove)
    {
        // The last entry is for the rows that have none of the term's columns: a factor's reference level.
        int reference = term.Names.Count;
        (bool Falling, bool Rising)[] held = new (bool, bool)[reference + 1];
        Slot slot = order.Arrange(term.Slot);
        for (int b = 0; b < order.Blocks; b++)
        {
            RowBlock block = order.Block(b);
            ReadOnlySpan<double> values = ScatteredColumn.ValuesIn(slot.Values, block);
            for (int s = 0, i = 0; s < block.Lengths.Length; s++)
            {
                int column = slot.ColumnAt(block.FirstSegment + s);
                ref (bool Falling, bool Rising) own = ref held[column < 0 ? reference : column];
                int end = i + block.Lengths[s];
                for (; i < end && own != (true, true); i++)
                {
                    (bool below, bool above) = (fromBelow[block.FirstRow + i] > 0, fromAbove[block.FirstRow + i] > 0);
                    own.Falling |= values[i] > 0 ? below : values[i] < 0 && above;
                    own.Rising |= values[i] > 0 ? above : values[i] < 0 && below;
                }

                i = end;
            }
        }

        double[] counts = [.. held.SelectMany(own => new[] { own.Falling ? 1.0 : 0, own.Rising ? 1 : 0 })];
        order.Sums.Complete(counts);
        held = [.. counts.Chunk(2).Select(own => (own[0] > 0, own[1] > 0))];
        List<string> names = [.. term.Names.Where((_, column) => held[column].Falling != held[column].Rising)];
        if (slot.Values.IsEmpty && held[reference].Falling != held[reference].Rising)
            names.Add($"the reference level of {term.Label}");
        return names;
    }
}
