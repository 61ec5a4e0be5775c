using Elgm.Algebra;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Tests;

/// <summary>One check of every curvature structure: each order is the finite difference of the one before.</summary>
[EveryBackend]
public class SeamTests
{
    [Theory, MemberData(nameof(Zoo.Names), MemberType = typeof(Zoo))]
    public void The_gradient_the_curvature_and_the_contraction_match_finite_differences(string name)
    {
        const double Step = 1e-5;
        Problem problem = Zoo.Named(name).Compile(new());
        SymmetricPattern pattern = problem.Likelihood.Pattern;
        double[] own = problem.Space.Values(problem.Space.Start())[problem.Field.Hyperparameters..];
        LikelihoodPass pass = problem.Likelihood.NewPass(Backend.Default);
        pass.Set(own);
        var random = new Random(1);
        double[] Random(int count) => SmallMatrix.Vector(count, _ => random.NextDouble() - 0.5);
        (double[] w, double[] direction, double[] sigma) = (
            problem.Start().Plus(0.5, Random(problem.Size)),
            Random(problem.Size),
            Random(pattern.Count)
        );
        (double Value, double[] Gradient, double[] Curvature) At(double distance)
        {
            (double[] gradient, double[] curvature) = (new double[problem.Size], new double[pattern.Count]);
            return (pass.Expand(w.Plus(distance, direction), gradient, curvature), gradient, curvature);
        }

        var (here, ahead, behind) = (At(0), At(Step), At(-Step));
        double[] product = new double[problem.Size],
            skew = new double[problem.Size];
        foreach ((int p, (int i, int j)) in pattern.Entries().Index())
        {
            product[i] += here.Curvature[p] * direction[j];
            product[j] += i == j ? 0 : here.Curvature[p] * direction[i];
        }

        pass.Differentiate(w, sigma, skew, new double[own.Length], [.. own.Select(_ => new double[problem.Size])]);
        Relative((ahead.Value - behind.Value) / (2 * Step), here.Gradient.Dot(direction), 1e-6);
        Near(
            0,
            product.Plus(1 / (2 * Step), ahead.Gradient.Plus(-1, behind.Gradient)).Max(Math.Abs),
            1e-7 * product.Max(Math.Abs)
        );
        Near(
            sigma.Dot(ahead.Curvature.Plus(-1, behind.Curvature)) / (2 * Step),
            skew.Dot(direction),
            1e-6 * (1 + skew.Max(Math.Abs))
        );
    }
}
