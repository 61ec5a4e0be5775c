using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The quadrature rule of a fit, and its k.</summary>
internal sealed record RuleChoice(QuadratureRule Rule, int Points)
{
    private const int MostNodes = 1_000_000;

    // A sparse rule is counted by making it, so its limit is lower.
    private const int MostSparseNodes = 100_000;
    private const int MostSparsePoints = (GenzKeister.HighestDegree + 1) / 2;

    // The principal directions that get k points hold this share of the variance, or are as many as these nodes allow.
    private const double LeadingShare = 0.9;
    private const double MostLeadingNodes = 2500;

    // What is recorded as the k of a rule that takes none.
    private const int NominalPoints = 3;

    /// <summary>A k without a rule means the product, which is also Algorithm 1's.</summary>
    /// <exception cref="InputException">The rule takes no such k.</exception>
    public static RuleChoice Of(FitOptions options, int dimension)
    {
        bool isProduct = dimension == 0 || options.Points is not null || options.Strategy == Strategy.Gaussian;
        QuadratureRule rule = options.Rule ?? (isProduct ? QuadratureRule.Product : QuadratureRule.Adaptive);
        bool takesPoints = rule is not (QuadratureRule.Ccd or QuadratureRule.Adaptive);
        if (options.Points is not { } points)
        {
            int usual = takesPoints ? ProductRule.DefaultPoints(dimension) : NominalPoints;
            return new(rule, rule == QuadratureRule.Product ? usual : Math.Max(NominalPoints, usual));
        }

        if (rule == QuadratureRule.Ccd)
            throw new InputException("the ccd rule has a fixed number of nodes, and takes no k");
        if (rule == QuadratureRule.Adaptive)
            throw new InputException("the adaptive rule chooses its own nodes, and takes no k");
        if (rule is QuadratureRule.Nested or QuadratureRule.Sparse && points > MostSparsePoints)
            throw new InputException($"k is {points}, but the sparse and nested rules go up to {MostSparsePoints}");
        return new(rule, points);
    }

    /// <summary>The axes that the rule is laid along, and how many of them it resolves.</summary>
    public (Ellipsoid Spread, int Leading) Orient(Ellipsoid spread)
    {
        if (Rule != QuadratureRule.Pca || spread.Dimension == 0)
            return (spread, spread.Dimension);

        Ellipsoid principal = spread.Principal();
        double[] variances = [.. principal.Axes.Select(axis => axis.Dot(axis))];
        int leading = 1;
        while (
            variances[..leading].Sum() < LeadingShare * variances.Sum()
            && Math.Pow(Points, leading + 1) <= MostLeadingNodes
        )
            leading++;
        return (principal, leading);
    }

    /// <summary>The nodes for a standard normal.</summary>
    public IEnumerable<RuleNode> Nodes(int dimension, int leading) =>
        Rule switch
        {
            QuadratureRule.Product or QuadratureRule.Pca => ProductRule.Nodes([
                .. Enumerable.Range(0, dimension).Select(axis => axis < leading ? Points : 1),
            ]),
            QuadratureRule.Sparse => SparseRule.Nodes(dimension, Points),
            QuadratureRule.Nested => SparseRule.Nested(dimension, Points),
            QuadratureRule.Ccd => CentralComposite.Nodes(dimension),
            QuadratureRule.Adaptive => [],
            _ => throw new System.Diagnostics.UnreachableException(),
        };

    /// <summary>The evaluations that the rule itself takes.</summary>
    /// <exception cref="InputException">There are too many hyperparameters or nodes.</exception>
    public double CountWithinLimits(Problem problem)
    {
        int dimension = problem.Space.Dimension;
        if (dimension > HyperSpace.MostDimensions)
        {
            throw new InputException(
                $"the model has {dimension} hyperparameters and the limit is {HyperSpace.MostDimensions}; drop terms, use || for |, or fix some"
            );
        }

        int limit = Rule == QuadratureRule.Product ? MostNodes : MostSparseNodes;
        double nodes = Rule switch
        {
            QuadratureRule.Product => Math.Pow(Points, dimension),
            QuadratureRule.Pca => Math.Min(Math.Pow(Points, dimension), MostLeadingNodes),
            _ => Nodes(dimension, dimension).Take(limit + 1).Count(),
        };
        string count = (nodes == limit + 1 ? "more than " : "") + Wording.Count(nodes, "quadrature node");
        string grid = $"k = {Points} with {Wording.Count(dimension, "hyperparameter")} makes {count}";
        if (nodes > limit)
            throw new InputException(
                $"{grid}, and the limit is {Wording.Count(limit, "node")}; use a smaller k, or the adaptive or the ccd rule"
            );
        MemoryBudget.Require(nodes * problem.Size * 2 * sizeof(double), $"{grid}, whose results", "use a smaller k");
        return nodes;
    }
}
