using System.Globalization;
using Elgm.Models;

namespace Elgm.Tests;

public class RowFormulaTests
{
    [Theory, MemberData(nameof(Backends.Widths), MemberType = typeof(Backends))]
    public void Every_derivative_has_a_small_relative_error_far_into_the_tails(string width)
    {
        foreach (string line in File.ReadLines(Files.Reference("row_densities.csv")).Skip(1))
        {
            string[] cells = line.Split(',');
            double[] given = [.. cells.Skip(1).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            (double[] first, double[] second, var row) = (new double[8], new double[8], new RowBuffers(1));
            (row.Eta[0][0], first[0], second[0]) = (given[0], given[1], given[2]);

            double value = Density(cells[0], first, second)
                .Evaluate(Backends.Width(width), new RowBlock(0, 1, 0, [1]), row);

            // The probit's skew, 2/η³, is a difference of terms of order 1/η.
            double[] actual = [value, row.Score[0][0], row.Curvature[0][0], row.Skew[0][0]],
                tolerance = [1e-12, 1e-12, 1e-12, 1e-9];
            for (int order = 0; order < 4; order++)
                Near(
                    given[3 + order],
                    actual[order],
                    tolerance[order] * Math.Abs(given[3 + order]) + 1e-290,
                    $"order {order} of {line}"
                );
        }
    }

    private static RowDensity Density(string family, double[] first, double[] second) =>
        family.Split(' ') switch
        {
            ["poisson"] => RowDensity.Of(default(Poisson.Formula), first, second, 0),
            ["negbinomial", var shape] => RowDensity.Of(
                new NegativeBinomial.Formula(double.Parse(shape, CultureInfo.InvariantCulture)),
                first,
                second,
                0
            ),
            _ => Enum.Parse<Link>(family, ignoreCase: true).Function().Binomial!(first, second, 0),
        };
}
