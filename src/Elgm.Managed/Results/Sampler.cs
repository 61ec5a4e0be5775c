using Elgm.Algebra;
using Elgm.Inference;
using Elgm.Runtime;

namespace Elgm.Results;

/// <summary>Turns a draw of the latent field, with the random stream that it came from, into what the caller wants.</summary>
internal delegate double[] DrawFinisher(double[] latent, RandomStream stream);

/// <summary>Draws a node by its weight, and then the latent field from that node's Gaussian, refactorising once per node.</summary>
internal sealed class Sampler(Problem problem, Approximation approximation, FitOptions options)
{
    /// <summary>Draws of the latent field followed by the free hyperparameters.</summary>
    public double[][] Joint(int count, long seed, CancellationToken cancellation)
    {
        ThetaSmoother? smoother = options.Strategy == Strategy.Gaussian ? null : new(approximation);
        return Draw(count, seed, problem.Size + problem.Space.Dimension, node => (latent, stream) =>
        {
            double[] values = problem.Space.Values(smoother?.Draw(node, stream) ?? node.Theta);
            return [.. latent, .. problem.Space.Free.Select(h => values[h])];
        }, cancellation);
    }

    /// <summary>Draws of some <paramref name="length"/> values each, finished by what <paramref name="atNode"/> prepares once per node.</summary>
    public double[][] Draw(int count, long seed, int length, Func<Node, DrawFinisher> atNode, CancellationToken cancellation)
    {
        RequireRoom(count, length);
        RandomStream[] streams = [.. Enumerable.Range(0, count).Select(draw => new RandomStream(seed, draw))];
        IGrouping<int, int>[] byNode = [.. ChooseNodes(streams).Index().GroupBy(entry => entry.Item, entry => entry.Index)];
        double[][] draws = new double[count][];
        using var engine = new Engine(problem, options, cancellation);
        engine.Map(byNode.Length, (job, laplace) =>
        {
            Node node = approximation.Nodes[byNode[job].Key];
            approximation.Revisit(node, problem.Space, laplace);
            DrawFinisher finish = atNode(node);
            foreach (int draw in byNode[job])
            {
                cancellation.ThrowIfCancellationRequested();
                double[] deviation = SmallMatrix.Vector(laplace.Normals, _ => streams[draw].NextNormal());
                laplace.Colour(deviation);
                draws[draw] = finish(node.Mean.Plus(1, deviation), streams[draw]);
            }

            return 0;
        });
        return draws;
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

    private IEnumerable<int> ChooseNodes(RandomStream[] streams)
    {
        double total = 0;
        double[] cumulative = Array.ConvertAll(approximation.Nodes, node => total += node.Weight);
        return streams.Select(stream => Array.BinarySearch(cumulative, stream.NextUniform() * total)).Select(found => found < 0 ? ~found : found);
    }
}
