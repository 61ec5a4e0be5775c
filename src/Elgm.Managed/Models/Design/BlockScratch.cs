using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>One thread's buffers for a block of rows.</summary>
internal sealed class BlockScratch(Backend backend)
{
    private readonly List<double[]> _buffers = [];
    private readonly double[][] _panels =
    [
        [],
        [],
        [],
    ];

    public Backend Backend => backend;

    public Simd Simd { get; } = backend.Simd;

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

    /// <summary>For the parts of a <see cref="CrossProduct"/>: one of three matrices, which grow as they are needed.</summary>
    public Panel Matrix(int which, int rows, int columns)
    {
        if (_panels[which].Length < rows * columns)
            _panels[which] = new double[rows * columns];
        return new(_panels[which], rows, columns);
    }
}
