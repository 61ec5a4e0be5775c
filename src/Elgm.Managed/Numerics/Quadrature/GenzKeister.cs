using MathNet.Numerics.RootFinding;

namespace Elgm.Numerics;

/// <summary>
/// The nested rules of Genz and Keister (1996) for the standard normal, with 1, 3, 9 and 19 points. To n nodes with the
/// polynomial π, each adds the roots of the G of degree m for which πG is orthogonal to every lower degree than m.
/// </summary>
internal static class GenzKeister
{
    public const int HighestDegree = 29;

    private static readonly (int Added, int Degree)[] Extensions = [(2, 5), (6, 15), (10, HighestDegree)];

    // Exact for every integral below.
    private static readonly GaussHermite Exact = new(20);

    /// <summary>The shortest that is exact to a degree.</summary>
    public static IEnumerable<(double Node, double Weight)> ExactTo(int degree)
    {
        double[] nodes = [0];
        int reached = 1;
        foreach ((int added, int newDegree) in Extensions)
        {
            if (reached >= degree)
                break;
            nodes = [.. nodes, .. Extend(nodes, added)];
            reached = newDegree;
        }

        // A weight is the integral of its Lagrange polynomial.
        double Weight(double node)
        {
            double[] others = [.. nodes.Where(other => other != node)];
            return Expect(x => WithRoots(others, x)) / WithRoots(others, node);
        }

        return nodes.Select(node => (node, Weight(node)));
    }

    /// <summary>π is odd, so G is even, and only the odd degrees are conditions.</summary>
    private static IEnumerable<double> Extend(double[] nodes, int added)
    {
        // The grid on which the roots are bracketed.
        const double Step = 0.01;
        const double Reach = 8;

        double Inner(int condition, int term) =>
            Expect(x => WithRoots(nodes, x) * Hermite(2 * condition + 1, x) * Hermite(2 * term, x));

        // G = H_added + Σ lower · H_{2 term}, over the orthonormal Hermite polynomials H.
        int half = added / 2;
        double[,] conditions = SmallMatrix.Of(half, Inner);
        double[] lower = conditions.Solve(SmallMatrix.Vector(half, condition => -Inner(condition, half)))!;
        double G(double x) => Hermite(added, x) + lower.Dot(SmallMatrix.Vector(half, term => Hermite(2 * term, x)));

        for (int k = 0; k < Reach / Step; k++)
        {
            double low = k * Step;
            double high = (k + 1) * Step;
            if (G(low) * G(high) < 0)
            {
                double root = Brent.FindRoot(G, low, high, accuracy: 1e-14);
                yield return -root;
                yield return root;
            }
        }
    }

    /// <summary>Π (x − root).</summary>
    private static double WithRoots(double[] roots, double x) =>
        roots.Aggregate(1.0, (product, root) => product * (x - root));

    private static double Expect(Func<double, double> function) =>
        Exact.Nodes.Zip(Exact.LogWeights, (x, logWeight) => Math.Exp(logWeight) * function(x)).Sum();

    /// <summary>The orthonormal Hermite polynomial, by √n Hₙ = x Hₙ₋₁ − √(n−1) Hₙ₋₂.</summary>
    private static double Hermite(int degree, double x)
    {
        double previous = 0;
        double current = 1;
        for (int n = 1; n <= degree; n++)
        {
            double next = (x * current - Math.Sqrt(n - 1) * previous) / Math.Sqrt(n);
            previous = current;
            current = next;
        }

        return current;
    }
}
