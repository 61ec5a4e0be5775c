using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>The columns of R's <c>model.matrix</c> under treatment contrasts, a slot per term.</summary>
internal static class ModelMatrix
{
    /// <summary>
    /// Where <paramref name="levelCancels"/>, factors are coded as if there were an intercept, but there is none.
    /// </summary>
    public static List<FixedTerm> Of(TermList list, Evaluator evaluator, bool levelCancels = false)
    {
        List<FixedTerm> terms = list.HasIntercept && !levelCancels ? [FixedTerm.Constant] : [];
        bool levelIsCovered = list.HasIntercept || levelCancels;
        foreach ((int position, ImmutableSortedSet<int> term) in list.Terms.Index())
        {
            var product = new FixedTerm(list.Label(term), [""], new Slot(0));
            foreach (int v in term)
            {
                Syntax variable = list.Variables[v];
                if (!evaluator.IsFactor(variable))
                {
                    product = TimesNumbers(product, variable.ToString(), evaluator.Values(variable));
                    continue;
                }

                // A factor loses its first level if the term without it is already in the model. Without an
                // intercept, the first factor keeps every level to stand in for one.
                ImmutableSortedSet<int> margin = term.Remove(v);
                bool hasMargin = margin.IsEmpty || list.Terms.Take(position).Any(margin.IsSubsetOf);
                product = TimesLevels(product, evaluator.FixedLevels(variable), levelIsCovered && hasMargin ? 1 : 0);
                levelIsCovered = true;
            }

            terms.Add(product);
        }

        return terms;
    }

    private static FixedTerm TimesNumbers(FixedTerm product, string name, ReadOnlyMemory<double> values) =>
        new(product.Label, CrossNames(product, [name]), product.Slot.Times(values));

    private static FixedTerm TimesLevels(FixedTerm product, LevelCodes factor, int skipped)
    {
        int columns = product.Names.Count;
        ModelStructure.RequireFewCoefficients((double)columns * (factor.Levels.Count - skipped), $"'{product.Label}'");
        Slot earlier = product.Slot;
        Slot slot = earlier.Index.IsEmpty
            ? new(0, factor.Codes, earlier.Values, skipped)
            : new(0, Nest(earlier, columns, factor.Codes.Span, skipped), earlier.Values);
        IEnumerable<string> names = factor.Levels.Skip(skipped).Select(level => factor.Name + level);
        return new FixedTerm(product.Label, CrossNames(product, names), slot);
    }

    private static string[] CrossNames(FixedTerm product, IEnumerable<string> names) =>
        [.. names.SelectMany(name => product.Names.Select(earlier => earlier == "" ? name : $"{earlier}:{name}"))];

    /// <summary>Each row's column once a further factor is crossed in, the earlier variables varying fastest.</summary>
    [MethodImpl(Hot)]
    private static int[] Nest(Slot earlier, int columns, ReadOnlySpan<int> codes, int skipped)
    {
        int[] index = new int[codes.Length];
        for (int row = 0; row < index.Length; row++)
        {
            int inner = earlier.ColumnAt(row);
            int outer = codes[row] - skipped;

            // The shift gives all ones, which is Slot.None, if either is negative. A branch here would be
            // unpredictable.
            index[row] = (inner + columns * outer) | ((inner | outer) >> 31);
        }

        return index;
    }
}
