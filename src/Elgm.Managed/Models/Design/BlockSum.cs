using System.Numerics;
using Elgm.Algebra;
using Elgm.Execution;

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

    /// <param name="order">The rows.</param>
    /// <param name="slots">The non-zeros in a row of the design.</param>
    /// <param name="length">The number of totals.</param>
    /// <param name="backend">What the term computes with.</param>
    /// <param name="term">A block's share.</param>
    public BlockSum(RowOrder order, int slots, int length, Backend backend, BlockTerm term)
    {
        _order = order;
        _term = term;
        _workers = new(SumChunk);
        int chunks = Chunks(order.Rows, slots, length);
        _totals = [.. Enumerable.Range(0, chunks).Select(_ => new double[length])];
        _scratch = [.. Enumerable.Range(0, chunks).Select(_ => new BlockScratch(backend))];
    }

    /// <summary>The totals, valid until the next call.</summary>
    public Span<double> Compute(int threads)
    {
        _workers.Run(_totals.Length, threads);
        foreach (double[] chunk in _totals.AsSpan(1))
            _scratch[0].Simd.AddScaled(1, chunk, _totals[0]);
        return _totals[0];
    }

    /// <summary>How many threads a sum of this length can use: a power of two, which shares evenly.</summary>
    private static int Chunks(int rows, int slots, int length)
    {
        // A chunk must outweigh both the waking of a thread (some 50 µs) and the adding up of its own totals.
        const int FewestRows = 16384;
        const int SlotsInPlainRow = 4;
        const int MostChunks = 64;
        long plainRows = (long)rows * Math.Max(slots, SlotsInPlainRow) / SlotsInPlainRow;
        long most = Math.Clamp(plainRows / Math.Max(FewestRows, 4L * length), 1, MostChunks);
        return 1 << BitOperations.Log2((uint)most);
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
