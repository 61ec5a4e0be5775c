using Elgm.Algebra;
using Elgm.Inference;
using Elgm.Priors;

namespace Elgm.Results;

/// <summary>Draws a node by its weight, and then the latent field from that node's Gaussian, refactorising once per node.</summary>
internal static class Sampler
{
    public static double[][] Draw(Problem problem, Approximation approximation, FitOptions options, int count, long seed, CancellationToken cancellation)
    {
        (HyperSpace space, Node[] nodes) = (problem.Space, approximation.Nodes);
        RequireRoom(count, problem.Size + space.Dimension);
        RandomStream[] streams = [.. Enumerable.Range(0, count).Select(draw => new RandomStream(seed, draw))];
        IGrouping<int, int>[] byNode = [.. ChooseNodes(nodes, streams).Index().GroupBy(entry => entry.Item, entry => entry.Index)];
        ThetaSmoother? smoother = options.Strategy == Strategy.Gaussian ? null : new(approximation);

        double[][] draws = new double[count][];
        using var engine = new Engine(problem, options, cancellation);
        engine.Map(byNode.Length, (job, laplace) =>
        {
            Node node = nodes[byNode[job].Key];
            if (!laplace.TryFindMode(space.Values(node.Theta), Surface.Guess(space, approximation.Peak.Mode, node.Theta), Laplace.Tight))
                throw new FitException($"drawing failed at {space.Describe(node.Theta)}: {laplace.Newton.Failure}");
            foreach (int draw in byNode[job])
            {
                cancellation.ThrowIfCancellationRequested();
                RandomStream stream = streams[draw];
                double[] deviation = SmallMatrix.Vector(problem.Size, _ => stream.NextNormal());
                laplace.Colour(deviation);
                double[] values = space.Values(smoother?.Draw(node, stream) ?? node.Theta);
                draws[draw] = [.. node.Mean.Plus(1, deviation), .. space.Free.Select(h => values[h])];
            }

            return 0;
        });
        return draws;
    }

    private static IEnumerable<int> ChooseNodes(Node[] nodes, RandomStream[] streams)
    {
        double total = 0;
        double[] cumulative = Array.ConvertAll(nodes, node => total += node.Weight);
        return streams.Select(stream => Array.BinarySearch(cumulative, stream.NextUniform() * total)).Select(found => found < 0 ? ~found : found);
    }

    private static void RequireRoom(int count, int values)
    {
        // An array's header and a stream's state come to about eight doubles more.
        double bytes = (double)count * (values + 8) * sizeof(double);
        if (count < 1)
            throw new InputException($"the number of draws is {count} but must be at least 1");
        if (bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * 0.75)
            throw new InputException($"{Wording.Count(count, "draw")} of {Wording.Count(values, "value")} would take {Wording.Rounded(bytes / 1e9)} GB, too much for this machine");
    }
}
