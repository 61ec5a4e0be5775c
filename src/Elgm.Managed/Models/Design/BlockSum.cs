using Elgm.Execution;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>Adds a block's share to a vector of totals.</summary>
internal delegate void BlockTerm(RowBlock block, BlockScratch scratch, Span<double> totals);

/// <summary>
/// Sums a vector over all blocks of rows. The blocks are dealt into chunks by the problem's size alone and the chunks
/// are added in order, so the sum has the same bits on any number of threads.
/// </summary>
internal sealed class BlockSum
{
    private readonly RowOrder _order;
    private readonly BlockTerm _term;
    private readonly double[][] _totals;
    private readonly BlockScratch[] _scratch;
    private readonly Workers _workers;

    public BlockSum(RowOrder order, int length, Simd simd, BlockTerm term)
    {
        _order = order;
        _term = term;
        _workers = new(SumChunk);
        int chunks = Chunks(order, length);
        _totals = [.. Enumerable.Range(0, chunks).Select(_ => new double[length])];
        _scratch = [.. Enumerable.Range(0, chunks).Select(_ => new BlockScratch(simd))];
    }

    /// <summary>How many threads a sum of this length can use.</summary>
    public static int Chunks(RowOrder order, int length)
    {
        // A chunk must outweigh both the waking of a thread (some 50 µs) and the adding up of its own totals.
        const int FewestRows = 32768;
        const int MostChunks = 64;
        return (int)Math.Clamp(order.Rows / Math.Max(FewestRows, 4L * length), 1, MostChunks);
    }

    /// <summary>The totals, valid until the next call.</summary>
    public Span<double> Compute(int threads)
    {
        _workers.Run(_totals.Length, threads);
        foreach (double[] chunk in _totals.AsSpan(1))
            _scratch[0].Simd.AddScaled(1, chunk, _totals[0]);
        return _totals[0];
    }

    private void SumChunk(int chunk, int worker)
    {
        Array.Clear(_totals[chunk]);
        long blocks = _order.Blocks;
        int first = (int)(blocks * chunk / _totals.Length);
        int end = (int)(blocks * (chunk + 1) / _totals.Length);
        for (int b = first; b < end; b++)
            _term(_order.Block(b), _scratch[worker], _totals[chunk]);
    }
}
