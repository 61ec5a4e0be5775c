using System.Text.Json;
using System.Text.Json.Nodes;
using Elgm.Inference;
using Elgm.Models;
using Elgm.Numerics;

namespace Elgm.Output;

/// <summary>What a fit computed, in a saved fit. Every array that is read is held to the length that the model implies.</summary>
internal sealed class SavedApproximation(Archive arrays, Problem problem)
{
    private int Dimension => problem.Space.Dimension;

    public JsonObject Write(Approximation approximation) =>
        new()
        {
            ["log_marginal_likelihood"] = approximation.LogEvidence,
            ["mode"] = Write(approximation.Peak),
            ["nodes"] = Json.Array(approximation.Nodes, Write),
            ["coordinates"] = Json.Array(approximation.Coordinates, Write),
            ["hyperparameters"] = Json.Array(approximation.Hyperparameters, Write),
            ["anchors"] = approximation.Anchors is { } anchors ? Write(anchors) : null,
            ["draw_cells"] = approximation.Cells is { } cells
                ? arrays.Add<int>(cells.Ranks.SelectMany(box => box).ToArray())
                : null,
        };

    public Approximation Read(JsonElement saved, FitRecord record, long seed)
    {
        Node[] nodes = saved.Each("nodes", ReadNode);
        Require(
            Array.TrueForAll(nodes, node => node.Weight >= 0) && Math.Abs(nodes.Sum(node => node.Weight) - 1) < 1e-6
        );
        return new(
            ReadPeak(saved.GetProperty("mode"), record.OuterIterations),
            nodes,
            saved.Number("log_marginal_likelihood"),
            ReadDensities(saved, "coordinates"),
            ReadDensities(saved, "hyperparameters"),
            record
        )
        {
            Anchors = saved.Optional("anchors") is { } anchors ? ReadAnchors(anchors, seed) : null,
            Cells = saved.Optional("draw_cells") is { } cells ? ReadCells(cells) : null,
        };
    }

    private static void Require(bool holds)
    {
        if (!holds)
            throw new InvalidDataException();
    }

    private static T[] Counted<T>(T[] items, int count)
    {
        Require(items.Length == count);
        return items;
    }

    private JsonObject Write(Peak peak) =>
        new()
        {
            ["theta"] = arrays.Add(peak.Mode.Theta),
            ["axes"] = Json.Array(peak.Spread.Axes, arrays.Add),
            ["log_volume"] = peak.Spread.LogVolume,
            ["latent_theta"] = arrays.Add(peak.Mode.Start!.Theta),
            ["latent"] = arrays.Add(peak.Mode.Start.Mode),
            ["latent_slopes"] = Json.Array(peak.Mode.Start.Slopes, arrays.Add),
        };

    /// <summary>In format 1 the latent mode is at the mode of θ itself.</summary>
    private Peak ReadPeak(JsonElement saved, int iterations)
    {
        var start = new LatentGuess(
            Theta(saved.Optional("latent_theta") ?? saved.GetProperty("theta")),
            Latent(saved.GetProperty("latent")),
            Counted(saved.Each("latent_slopes", Latent), problem.Space.All.Count)
        );
        var mode = new SurfacePoint(Theta(saved.GetProperty("theta")), 0, []) { Start = start };
        return new(
            mode,
            new Ellipsoid(Counted(saved.Each("axes", Theta), Dimension), saved.Number("log_volume")),
            iterations
        );
    }

    private JsonObject Write(Node node) =>
        new()
        {
            ["weight"] = node.Weight,
            ["theta"] = arrays.Add(node.Theta),
            ["mean"] = arrays.Add(node.Mean),
            ["sd"] = arrays.Add(node.Sd),
            ["skewness"] = node.Skew is null ? null : arrays.Add(node.Skew),
        };

    private Node ReadNode(JsonElement saved) =>
        new(
            Theta(saved.GetProperty("theta")),
            saved.Number("weight"),
            Latent(saved.GetProperty("mean")),
            Latent(saved.GetProperty("sd")),
            saved.Optional("skewness") is { } skew ? Latent(skew) : null
        );

    private JsonNode Write(CoordinateDensity density) => arrays.Add<Knot>(density.Curve.Knots.ToArray());

    private CoordinateDensity[] ReadDensities(JsonElement saved, string name)
    {
        Knot[][] curves = Counted(saved.Each(name, arrays.Get<Knot>), Dimension);
        return
        [
            .. curves.Select((knots, j) => new CoordinateDensity(new LogCurve(knots), problem.Space.TransformOf(j))),
        ];
    }

    private JsonObject Write(Anchors anchors) =>
        new()
        {
            ["moves"] = anchors.Moves,
            ["sd"] = arrays.Add(anchors.Deviations),
            ["all"] = Json.Array(anchors.All, anchor => new JsonObject
            {
                ["theta"] = arrays.Add(anchor.Theta),
                ["steps"] = anchor.Steps,
            }),
        };

    private Anchors ReadAnchors(JsonElement saved, long seed)
    {
        Anchor ReadAnchor(JsonElement anchor) =>
            new(Theta(anchor.GetProperty("theta")), Math.Clamp(anchor.Integer("steps"), 1, Chain.MostSteps));
        return new(saved.Each("all", ReadAnchor), saved.Integer("moves"), Theta(saved.GetProperty("sd")), seed);
    }

    private DrawCells ReadCells(JsonElement number)
    {
        int[][] ranks = [.. arrays.Get<int>(number).Chunk(Dimension)];
        Require(ranks.Length > 0 && ranks[^1].Length == Dimension);
        Require(ranks.SelectMany(box => box).All(rank => rank >= 0 && rank < ranks.Length));
        return new(ranks);
    }

    private double[] Theta(JsonElement number) => Finite(number, Dimension);

    private double[] Latent(JsonElement number) => Finite(number, problem.Size);

    private double[] Finite(JsonElement number, int count)
    {
        double[] values = Counted(arrays.Get<double>(number), count);
        Require(Numbers.FirstNotFinite(values) < 0);
        return values;
    }
}
