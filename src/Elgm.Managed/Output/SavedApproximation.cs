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
            ["mode"] = new JsonObject
            {
                ["theta"] = arrays.Add(approximation.Peak.Mode.Theta),
                ["axes"] = Json.Array(approximation.Peak.Frame.Axes, arrays.Add),
                ["log_volume"] = approximation.Peak.Frame.LogVolume,
                ["latent"] = arrays.Add(approximation.Peak.Mode.Latent.Mode),
                ["latent_slopes"] = Json.Array(approximation.Peak.Mode.Latent.ModeSlopes, arrays.Add),
            },
            ["nodes"] = Json.Array(approximation.Nodes, node => new JsonObject
            {
                ["weight"] = node.Weight,
                ["theta"] = arrays.Add(node.Theta),
                ["mean"] = arrays.Add(node.Mean),
                ["sd"] = arrays.Add(node.Sd),
                ["skewness"] = node.Skew is null ? null : arrays.Add(node.Skew),
            }),
            ["coordinates"] = Json.Array(approximation.Coordinates, Write),
            ["hyperparameters"] = Json.Array(approximation.Hyperparameters, Write),
            ["anchors"] = approximation.Anchors is not { } anchors
                ? null
                : new JsonObject
                {
                    ["moves"] = anchors.Moves,
                    ["sd"] = arrays.Add(anchors.Deviations),
                    ["all"] = Json.Array(anchors.All, anchor => new JsonObject
                    {
                        ["theta"] = arrays.Add(anchor.Theta),
                        ["steps"] = anchor.Steps,
                    }),
                },
        };

    public Approximation Read(JsonElement saved, FitRecord record, long seed)
    {
        (JsonElement mode, HyperSpace space) = (saved.GetProperty("mode"), problem.Space);
        var latent = new Conditional(
            0,
            [],
            Latent(mode.GetProperty("latent")),
            Counted(mode.Each("latent_slopes", Latent), space.All.Count),
            0
        );
        Node[] nodes = saved.Each("nodes", node => new Node(
            Theta(node.GetProperty("theta")),
            node.Number("weight"),
            Latent(node.GetProperty("mean")),
            Latent(node.GetProperty("sd")),
            node.Optional("skewness") is { } skew ? Latent(skew) : null
        ));
        CoordinateDensity[] Densities(string name, Func<int, HyperSpace> spaceOf) =>
            [
                .. Counted(saved.Each(name, arrays.Get<Knot>), Dimension)
                    .Select((knots, j) => new CoordinateDensity(new LogCurve(knots), spaceOf(j).TransformOf(j))),
            ];
        return new(
            new Peak(
                new(Theta(mode.GetProperty("theta")), 0, [], latent),
                new Frame(Counted(mode.Each("axes", Theta), Dimension), mode.Number("log_volume")),
                record.OuterIterations
            ),
            Math.Abs(nodes.Sum(node => Math.Abs(node.Weight)) - 1) < 1e-6
            && Array.TrueForAll(nodes, node => node.Weight >= 0)
                ? nodes
                : throw new InvalidDataException(),
            saved.Number("log_marginal_likelihood"),
            Densities("coordinates", _ => space),
            Densities("hyperparameters", j => space.IsDirect(j) ? space : space.Turned(j)),
            saved.Optional("anchors") is not { } anchors
                ? null
                : new(
                    anchors.Each("all", anchor => new Anchor(
                        Theta(anchor.GetProperty("theta")),
                        Math.Clamp(anchor.Integer("steps"), 1, Chain.MostSteps)
                    )),
                    anchors.Integer("moves"),
                    Theta(anchors.GetProperty("sd")),
                    seed
                ),
            record
        );
    }

    private static T[] Counted<T>(T[] items, int count) =>
        items.Length == count ? items : throw new InvalidDataException();

    private JsonNode Write(CoordinateDensity density) => arrays.Add<Knot>(density.Curve.Knots.ToArray());

    private double[] Theta(JsonElement number) => Finite(number, Dimension);

    private double[] Latent(JsonElement number) => Finite(number, problem.Size);

    private double[] Finite(JsonElement number, int count) =>
        Counted(arrays.Get<double>(number), count) is var values && Numbers.FirstNotFinite(values) < 0
            ? values
            : throw new InvalidDataException();
}
