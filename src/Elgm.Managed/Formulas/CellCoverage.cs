namespace Elgm.Formulas;

/// <summary>
/// How well the complete cells of an aggregated model cover its areas, each of which keeps its whole response.
/// </summary>
/// <param name="cells">All the cells.</param>
/// <param name="areaOfCell">Each one's area, or −1 if that was dropped.</param>
/// <param name="complete">The cells that have no missing value.</param>
/// <param name="nameOf">Words for an area.</param>
internal sealed class CellCoverage(Cells cells, int[] areaOfCell, ModelFrame complete, Func<int, string> nameOf)
{
    private IEnumerable<int> CompleteCells => Enumerable.Range(0, complete.Rows).Select(complete.RowOf);

    public void RequireEveryArea(int areas)
    {
        int[] empty = [.. Enumerable.Range(0, areas).Except(CompleteCells.Select(cell => areaOfCell[cell]))];
        if (empty.Length == 0)
            return;
        string kind = areaOfCell.Contains(empty[0]) ? "cell without a missing value" : "cell";
        string others = empty.Length == 1 ? "" : $"; {empty.Length} have none: {Wording.List(empty.Select(nameOf))}";
        throw new InputException($"{nameOf(empty[0])} has no {kind}{others}");
    }

    /// <summary>
    /// The share of the weight that went with the other cells, in all and in the area that lost most.
    /// </summary>
    public string[] Warnings()
    {
        if (complete.Rows == areaOfCell.Length - areaOfCell.AsSpan().Count(-1))
            return [];
        Dictionary<int, double> all = WeightByArea(Enumerable.Range(0, areaOfCell.Length));
        Dictionary<int, double> kept = WeightByArea(CompleteCells);
        double lost = 1 - kept.Values.Sum() / all.Values.Sum();
        if (!(lost > 0))
            return [];

        double LostIn(int area) => all[area] > 0 ? 1 - kept[area] / all[area] : 0;
        int worst = all.Keys.MaxBy(LostIn);
        string weight = cells.Weight is null ? "the weight" : $"the weight '{cells.Weight}'";
        return
        [
            $"the dropped cells hold {Percent(lost)} of {weight}, and {Percent(LostIn(worst))} in {nameOf(worst)}; "
                + "each area's whole response is put down to its other cells, which biases the fit, "
                + "so fill in the gaps",
        ];
    }

    private static string Percent(double share) => FormattableString.Invariant($"{100 * share:G3}%");

    /// <summary>A weight that is missing itself counts for nothing.</summary>
    private Dictionary<int, double> WeightByArea(IEnumerable<int> chosen)
    {
        ReadOnlyMemory<double> weights = cells.Weight is null ? default : cells.Table[cells.Weight].Values;
        double WeightOf(int cell) => weights.IsEmpty ? 1 : double.MaxNumber(weights.Span[cell], 0);

        return chosen
            .Where(cell => areaOfCell[cell] >= 0)
            .AggregateBy(cell => areaOfCell[cell], 0.0, (sum, cell) => sum + WeightOf(cell))
            .ToDictionary();
    }
}
