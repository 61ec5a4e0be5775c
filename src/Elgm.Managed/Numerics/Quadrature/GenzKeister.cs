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
        const double Step = 0.01;
        const double Reach = 8;

        double Inner(int condition, int term) =>
            Expect(x => WithRoots(nodes, x) * Hermite(2 * condition + 1, x) * Hermite(2 * term, x));

        int half = added / 2;
        double[] lower = SmallMatrix
            .Of(half, Inner)
            .Solve(SmallMatrix.Vector(half, condition => -Inner(condition, half)))!;
        double G(double x) => Hermite(added, x) + lower.Dot(SmallMatrix.Vector(half, term => Hermite(2 * term, x)));

        return Enumerable
            .Range(0, (int)(Reach / Step))
            .Where(k => G(k * Step) * G((k + 1) * Step) < 0)
            .Select(k => Brent.FindRoot(G, k * Step, (k + 1) * Step, 1e-14))
            .SelectMany(root => new[] { -root, root });
    }

    /// <summary>Π (x − root).</summary>
    private static double WithRoots(double[] roots, double x) =>
        roots.Aggregate(1.0, (product, root) => product * (x - root));

    private static double Expect(Func<double, double> function) =>
        Exact.Nodes.Zip(Exact.LogWeights, (x, logWeight) => Math.Exp(logWeight) * function(x)).Sum();

    /// <summary>The orthonormal Hermite polynomial.</summary>
    private static double Hermite(int degree, double x)
    {
        double previous = 0;
        double current = 1;
        for (int n = 1; n <= degree; n++)
            (previous, current) = (current, (x * current - Math.Sqrt(n - 1) * previous) / Math.Sqrt(n));
        return current;
    }
}
