using Elgm.Models;
using MathNet.Numerics;
using OxyPlot;

namespace Elgm.Reports;

/// <summary>Each hyperparameter's posterior density, over its prior's.</summary>
internal static class HyperparameterSection
{
    private const int Points = 200;

    public static void AddTo(Page page, Posterior posterior)
    {
        HyperSpace space = posterior.Fitted.Problem.Space;
        if (space.Dimension > 0)
            page.Paragraph("Each posterior density is solid, and its prior dashed.");
        if (Enumerable.Range(0, space.Dimension).Any(space.IsAtMeans))
            page.Paragraph("A prior that applies at the covariates' means is not drawn.");
        IEnumerable<Marginal> marginals = posterior.Parameters.Where(own => own.Kind == ParameterKind.Hyper);
        foreach ((int j, Marginal marginal) in marginals.Index())
            page.Figure(marginal.Name, Densities(marginal, space, j));
    }

    private static string Densities(Marginal marginal, HyperSpace space, int coordinate)
    {
        int j = space.WithSamePrior(coordinate);
        Transform transform = space.TransformOf(j);
        double PriorDensity(double value)
        {
            double theta = transform.ToTheta(value);
            return Math.Exp(space.LogPriorOf(j, theta) - transform.Map(theta).LogSlope);
        }

        double low = marginal.Quantile(0.003);
        double high = marginal.Quantile(0.99);
        double border = (high - low) / 4;
        double[] x = [.. Generate.LinearSpaced(Points, low - border, high + border).Where(transform.Support.Contains)];

        var prior = Charts.Line(x.Select(value => (value, PriorDensity(value))), OxyColors.Gray, style: LineStyle.Dash);
        var density = Charts.Line(x.Select(value => (value, marginal.Density(value))), Charts.Ink, thickness: 2);
        Chart chart = space.IsAtMeans(coordinate) ? new(density) : new(prior, density);
        chart.Up.Minimum = 0;
        chart.Up.Maximum = 1.1 * x.Max(marginal.Density);
        chart.Up.IsAxisVisible = false;
        return chart.ToSvg(Page.ThirdWidth, height: 210);
    }
}
