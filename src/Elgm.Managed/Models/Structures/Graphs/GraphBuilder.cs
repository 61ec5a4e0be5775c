namespace Elgm.Models;

/// <summary>Gathers the pairs that a file gives, and checks that they are symmetric.</summary>
/// <param name="source">What messages call the file.</param>
/// <param name="regions">The regions' names.</param>
internal sealed class GraphBuilder(string source, string[] regions)
{
    private readonly List<(int From, int To)> _pairs = [];
    private double? _firstWeight;
    private bool _hasUnequalWeights;

    /// <summary>Names for regions that a file only counts.</summary>
    public static string[] Numbers(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(number => Wording.Exact(number))];

    /// <summary>A cell's number, with 1 for true and 0 for false; NaN if it is neither.</summary>
    public static double WeightOf(string? cell)
    {
        if (bool.TryParse(cell, out bool isPair))
            return isPair ? 1 : 0;
        return Data.Labels.NumberOf(cell?.Replace(',', '.') ?? "");
    }

    /// <summary>A weight of zero makes no pair, and no region is its own neighbour.</summary>
    public void Add(int from, int to, double weight = 1)
    {
        if (from == to || weight == 0)
            return;
        _pairs.Add((from, to));
        _firstWeight ??= weight;
        _hasUnequalWeights |= weight != _firstWeight;
    }

    /// <param name="numbering">Whether the names are only a count.</param>
    /// <param name="listsBothWays">
    /// Whether the format gives each pair twice. Any file that does so for one pair must for all.
    /// </param>
    /// <param name="warnings">What else the user should know about the file.</param>
    public Graph Build(Numbering numbering, bool listsBothWays = false, params IEnumerable<string> warnings)
    {
        var given = _pairs.ToHashSet();
        bool IsMirrored((int From, int To) pair) => given.Contains((pair.To, pair.From));

        int lopsided = _pairs.FindIndex(pair => !IsMirrored(pair));
        if (lopsided >= 0 && (listsBothWays || _pairs.Exists(IsMirrored)))
        {
            (int from, int to) = _pairs[lopsided];
            throw new InputException(
                $"the graph in {source} is not symmetric: '{regions[from]}' has the neighbour '{regions[to]}', "
                    + "but not the other way round"
            );
        }

        if (_hasUnequalWeights)
        {
            warnings = warnings.Append(
                $"the weights in {source} differ, but any that is not zero only makes two regions neighbours; "
                    + "generic() takes a weighted precision"
            );
        }

        return new(regions, _pairs) { Numbering = numbering, Warnings = [.. warnings] };
    }
}
