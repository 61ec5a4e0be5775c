using Elgm.Execution;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Inference;

/// <summary>The quadrature rule of a fit, and its k.</summary>
internal sealed record RuleChoice(QuadratureRule Rule, int Points)
{
    private const int MostNodes = 1_000_000;

    // Past this many hyperparameters, a product rule of some hundreds of nodes has too few points on an axis.
    private const int MostForProduct = 4;

    // The principal directions that get k points hold this share of the variance, or are as many as these nodes allow.
    private const double LeadingShare = 0.9,
        MostLeadingNodes = 2500;

    // An axis that moves a coordinate by fewer sds than this holds under a twentieth of its variance.
    private const double Moves = 0.2;

    /// <summary>For a product rule, the k that would do for each coordinate; null if that is the same for all.</summary>
    public int[]? Needs { get; private init; }

    public static RuleChoice Default(int dimensions) => Of(new FitOptions(), dimensions);

    /// <summary>A k without a rule means the product, which is also Algorithm 1's.</summary>
    public static RuleChoice Of(FitOptions options, int dimensions)
    {
        bool isProduct =
            dimensions <= MostForProduct || options.Points is not null || options.Strategy == Strategy.Gaussian;
        return (options.Rule ?? (isProduct ? QuadratureRule.Product : QuadratureRule.Ccd), options.Points) switch
        {
            (QuadratureRule.Ccd, not null) => throw new InputException(
                "the ccd rule has a fixed number of nodes, and takes no k"
            ),
            (QuadratureRule.Nested or QuadratureRule.Sparse, > (GenzKeister.HighestDegree + 1) / 2) =>
                throw new InputException(
                    $"k is {options.Points}, but the sparse and nested rules go up to {(GenzKeister.HighestDegree + 1) / 2}"
                ),
            (var rule, { } points) => new(rule, points),
            (QuadratureRule.Product, _) => new(QuadratureRule.Product, ProductRule.DefaultPoints(dimensions)),
            (QuadratureRule.Ccd, _) => new(QuadratureRule.Ccd, 3),
            (var rule, _) => new(rule, Math.Max(3, ProductRule.DefaultPoints(dimensions))),
        };
    }

    public RuleChoice CutTo(int[] needs) =>
        this with
        {
            Points = needs.Max(),
            Needs = needs.Min() < needs.Max() ? needs : null,
        };

    /// <summary>The axes that the rule is laid along, and how many of them it resolves.</summary>
    public (Frame Frame, int Leading) Orient(Frame frame)
    {
        if (Rule != QuadratureRule.Pca || frame.Axes.Length == 0)
            return (frame, frame.Axes.Length);
        Frame principal = frame.Principal();
        double[] variances = [.. principal.Axes.Select(axis => axis.Dot(axis))];
        int leading = 1;
        while (
            variances[..leading].Sum() < LeadingShare * variances.Sum()
            && Math.Pow(Points, leading + 1) <= MostLeadingNodes
        )
            leading++;
        return (principal, leading);
    }

    public IEnumerable<RuleNode> Nodes(int dimensions, int leading) =>
        Rule switch
        {
            QuadratureRule.Sparse => SparseRule.Nodes(dimensions, Points),
            QuadratureRule.Nested => SparseRule.Nested(dimensions, Points),
            QuadratureRule.Ccd => CentralComposite.Nodes(dimensions),
            _ => ProductRule.Nodes([.. Enumerable.Range(0, dimensions).Select(axis => axis < leading ? Points : 1)]),
        };

    /// <summary>The product rule along some axes. Each gets the points that the neediest of the coordinates that it moves needs.</summary>
    public IEnumerable<RuleNode> Along(double[][] axes, double[] deviations) =>
        ProductRule.Nodes(
            Array.ConvertAll(axes, axis =>
                Needs?.Where((_, j) => Math.Abs(axis[j]) > Moves * deviations[j]).DefaultIfEmpty(Points).Max() ?? Points
            )
        );

    public double CountWithinLimits(Problem problem)
    {
        // A sparse rule is counted by making it, so its limit is lower.
        const int MostSparseNodes = 100_000;
        int dimension = problem.Space.Dimension,
            limit = Rule == QuadratureRule.Product ? MostNodes : MostSparseNodes;
        if (dimension > HyperSpace.MostDimensions)
            throw new InputException(
                $"the model has {dimension} hyperparameters and the limit is {HyperSpace.MostDimensions}; drop terms, use || for |, or fix some"
            );
        double nodes = Rule switch
        {
            QuadratureRule.Product => Math.Pow(Points, dimension),
            QuadratureRule.Pca => Math.Min(Math.Pow(Points, dimension), MostLeadingNodes),
            _ => Nodes(dimension, dimension).Take(limit + 1).Count(),
        };
        string grid =
            $"k = {Points} with {Wording.Count(dimension, "hyperparameter")} makes {(nodes == limit + 1 ? "more than " : "")}{Wording.Count(nodes, "quadrature node")}";
        if (nodes > limit)
            throw new InputException(
                $"{grid}, and the limit is {Wording.Count(limit, "node")}; use a smaller k, or the ccd rule"
            );
        MemoryBudget.Require(nodes * problem.Size * 2 * sizeof(double), $"{grid}, whose results", "use a smaller k");
        return nodes;
    }
}
