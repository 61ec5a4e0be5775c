using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Passes over independent rows in which every group's effect visits some nodes at once: u = centre + spread · node.
/// Each row has at most one of these effects, so each group's rows can be summed and weighted apart.
/// </summary>
/// <param name="z">Each predictor's design.</param>
/// <param name="groups">The arranged slot that gives each row's group.</param>
/// <param name="densities">The log density, and then its derivative in each hyperparameter.</param>
/// <param name="nodes">The nodes.</param>
/// <param name="backend">The back end.</param>
internal sealed class GroupPass(DesignMatrix[] z, Slot groups, RowDensity[] densities, double[] nodes, Backend backend)
{
    public int Threads { get; init; } = 1;

    /// <summary>
    /// The log likelihood of the rows that have no group, with every constant, and then of each group at each node.
    /// </summary>
    /// <param name="centre">The latent field at node 0.</param>
    /// <param name="beside">The same at node 1.</param>
    /// <param name="count">The number of groups.</param>
    public double[] LogLikelihoods(double[] centre, double[] beside, int count)
    {
        [MethodImpl(Hot)]
        void AddBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            Visit visit = Begin(block, scratch, centre, beside);
            for (int node = 0; node < nodes.Length; node++)
            {
                MoveTo(nodes[node], visit, scratch);
                densities[0].Evaluate(scratch.Simd, block, visit.Rows);
                for (int i = 0; i < block.Rows; i++)
                {
                    if (visit.Groups[i] != Slot.None)
                        totals[1 + visit.Groups[i] * nodes.Length + node] += visit.Rows.Value[i];
                    else if (node == 0)
                        totals[0] += visit.Rows.Value[i];
                }
            }
        }

        return Total(1 + count * nodes.Length, AddBlock, [densities[0].Constant]);
    }

    /// <summary>The averages of ∂ℓ in each hyperparameter and then of Zᵀ∇ℓ, given each group's weight at each node.</summary>
    public double[] AverageSlopes(double[] centre, double[] beside, double[] weights)
    {
        int hyperparameters = densities.Length - 1;

        [MethodImpl(Hot)]
        void AddBlock(RowBlock block, BlockScratch scratch, Span<double> totals)
        {
            Visit visit = Begin(block, scratch, centre, beside);
            Span<double> shares = scratch[0].AsSpan(0, block.Rows);
            Array.ForEach(visit.Scores, scores => Array.Clear(scores));
            for (int node = 0; node < nodes.Length; node++)
            {
                for (int i = 0; i < shares.Length; i++)
                    shares[i] =
                        visit.Groups[i] == Slot.None
                            ? 1.0 / nodes.Length
                            : weights[visit.Groups[i] * nodes.Length + node];

                MoveTo(nodes[node], visit, scratch);
                densities[0].Evaluate(scratch.Simd, block, visit.Rows);
                for (int a = 0; a < z.Length; a++)
                    scratch.Simd.AddProduct(shares, visit.Rows.Score[a], visit.Scores[a]);
                for (int j = 0; j < hyperparameters; j++)
                {
                    densities[j + 1].Evaluate(scratch.Simd, block, visit.Rows);
                    totals[j] += scratch.Simd.Dot(shares, visit.Rows.Value);
                }
            }

            for (int a = 0; a < z.Length; a++)
                z[a].AddTransposed(block, visit.Scores[a], scratch, totals[hyperparameters..]);
        }

        return Total(hyperparameters + centre.Length, AddBlock, [.. densities.Skip(1).Select(own => own.Constant)]);
    }

    /// <summary>The sum over every shard's rows, whose first entries have constants.</summary>
    private double[] Total(int length, BlockTerm term, double[] constants)
    {
        RowOrder order = z[0].Order;
        double[] totals = [.. new BlockSum(order, nodes.Length, length, backend, term).Compute(Threads)];
        backend.Simd.AddScaled(1, constants, totals);
        order.Sums.Complete(totals);
        return totals;
    }

    private Visit Begin(RowBlock block, BlockScratch scratch, double[] centre, double[] beside)
    {
        var visit = (Visit)(scratch.Attachment ??= new Visit(z.Length));
        for (int a = 0; a < z.Length; a++)
        {
            z[a].Predict(block, centre, scratch, visit.Centres[a]);
            z[a].Predict(block, beside, scratch, visit.Spreads[a]);
            scratch.Simd.AddScaled(-1, visit.Centres[a], visit.Spreads[a]);
        }

        int row = 0;
        for (int s = 0; s < block.Lengths.Length; s++)
        {
            visit.Groups.AsSpan(row, block.Lengths[s]).Fill(groups.Index.Span[block.FirstSegment + s]);
            row += block.Lengths[s];
        }

        return visit;
    }

    private void MoveTo(double node, Visit visit, BlockScratch scratch)
    {
        for (int a = 0; a < z.Length; a++)
        {
            visit.Centres[a].CopyTo(visit.Rows.Eta[a], 0);
            scratch.Simd.AddScaled(node, visit.Spreads[a], visit.Rows.Eta[a]);
        }
    }

    /// <summary>One thread's values for a block of rows, by predictor.</summary>
    private sealed class Visit(int predictors)
    {
        public RowBuffers Rows { get; } = new(predictors);

        public int[] Groups { get; } = new int[RowOrder.BlockRows];

        /// <summary>η at node 0.</summary>
        public double[][] Centres { get; } = RowBuffers.New(predictors);

        /// <summary>What η gains from there to node 1.</summary>
        public double[][] Spreads { get; } = RowBuffers.New(predictors);

        /// <summary>The scores, averaged over the nodes.</summary>
        public double[][] Scores { get; } = RowBuffers.New(predictors);
    }
}
