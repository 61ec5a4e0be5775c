using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// The levels of a factor at other rows that a fit does not have. Often they are misspelt, and not new.
/// </summary>
/// <param name="Factor">The factor's name.</param>
/// <param name="Unmatched">Those levels.</param>
/// <param name="Rows">How many rows have one.</param>
/// <param name="Known">The fit's levels.</param>
internal sealed record NewLevels(string Factor, string[] Unmatched, int Rows, IReadOnlyList<string> Known)
{
    /// <summary>Their names, each with the known one that is nearest.</summary>
    public string Names => Labels.Describe(Unmatched, Known);

    /// <summary>Such as "2 levels of 'g', in 5 rows".</summary>
    public string Counted =>
        $"{Wording.Count(Unmatched.Length, "level")} of '{Factor}', in {Wording.Count(Rows, "row")}";

    /// <param name="rows">The factor at the other rows.</param>
    /// <param name="places">Each row's place among the known levels, or −1.</param>
    /// <param name="known">The fit's levels.</param>
    /// <returns>Null if every row has a place.</returns>
    public static NewLevels? Of(LevelCodes rows, int[] places, IReadOnlyList<string> known)
    {
        int[] codes = [.. rows.Codes.ToArray().Where((_, row) => places[row] < 0)];
        string[] unmatched = [.. codes.Distinct().Select(code => rows.Levels[code])];
        return codes.Length == 0 ? null : new NewLevels(rows.Name, unmatched, codes.Length, known);
    }
}
