using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>The columns of R's <c>model.matrix</c> under treatment contrasts, a slot per term.</summary>
internal static class ModelMatrix
{
    /// <summary>Where <paramref name="levelCancels"/>, factors are coded as if there were an intercept, but there is none.</summary>
    public static List<FixedTerm> Of(TermList list, Evaluator evaluator, bool levelCancels = false)
    {
        List<FixedTerm> terms = list.HasIntercept && !levelCancels ? [FixedTerm.Constant] : [];
        bool levelIsCovered = list.HasIntercept || levelCancels;
        foreach ((int position, ImmutableSortedSet<int> term) in list.Terms.Index())
        {
            string[] names = [""];
            var slot = new Slot(0);
            foreach (int v in term)
            {
                Syntax variable = list.Variables[v];
                string[] parts = [variable.ToString()];
                if (evaluator.IsFactor(variable))
                {
                    // A factor loses its first level if the term without it is already in the model. Without an
                    // intercept, the first factor keeps every level to stand in for one.
                    ImmutableSortedSet<int> margin = term.Remove(v);
                    int skipped =
                        levelIsCovered && (margin.IsEmpty || list.Terms.Take(position).Any(margin.IsSubsetOf)) ? 1 : 0;
                    levelIsCovered = true;
                    LevelCodes factor = evaluator.FixedLevels(variable);
                    ModelStructure.RequireFewCoefficients(
                        (double)names.Length * (factor.Levels.Count - skipped),
                        $"'{Label(list, term)}'"
                    );
                    parts = [.. factor.Levels.Skip(skipped).Select(level => parts[0] + level)];
                    slot = slot.Index.IsEmpty
                        ? new(0, factor.Codes, slot.Values, skipped)
                        : new(0, Nest(slot, names.Length, factor.Codes.Span, skipped), slot.Values);
                }
                else
                {
                    slot = slot.Times(evaluator.Values(variable));
                }

                names =
                [
                    .. parts.SelectMany(part => names.Select(earlier => earlier == "" ? part : $"{earlier}:{part}")),
                ];
            }

            terms.Add(new FixedTerm(Label(list, term), names, slot));
        }

        return terms;
    }

    public static string Label(TermList list, IEnumerable<int> term) =>
        string.Join(':', term.Select(v => list.Variables[v]));

    /// <summary>Each row's column once a further factor is crossed in, the earlier variables varying fastest.</summary>
    [MethodImpl(Hot)]
    private static int[] Nest(Slot earlier, int columns, ReadOnlySpan<int> codes, int skipped)
    {
        int[] index = new int[codes.Length];
        for (int i = 0; i < index.Length; i++)
        {
            (int inner, int outer) = (earlier.ColumnAt(i), codes[i] - skipped);
            index[i] = (inner + columns * outer) | ((inner | outer) >> 31);
        }

        return index;
    }
}
