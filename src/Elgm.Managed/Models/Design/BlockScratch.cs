using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One thread's buffers for a block of rows.</summary>
internal sealed class BlockScratch(Simd simd)
{
    private readonly List<double[]> _buffers = [];

    public Simd Simd => simd;

    /// <summary>For <see cref="ScatteredColumn"/>: a value per segment.</summary>
    public double[] BySegment { get; } = new double[RowOrder.BlockRows];

    /// <summary>For <see cref="CrossProduct"/>: a value per row.</summary>
    public double[] ByRow { get; } = new double[RowOrder.BlockRows];

    /// <summary>Whatever else the caller keeps per thread.</summary>
    public object? Attachment { get; set; }

    /// <summary>The caller's own numbered buffers, a value per row.</summary>
    public double[] this[int index]
    {
        get
        {
            while (_buffers.Count <= index)
                _buffers.Add(new double[RowOrder.BlockRows]);
            return _buffers[index];
        }
    }
}
