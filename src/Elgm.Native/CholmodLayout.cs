using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>
/// A view of an analysis's supernodes, valid until that is freed: <c>elgm_layout</c> in the shim.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct CholmodLayout
{
    private readonly int* _permutation;
    private readonly int* _firstColumn;
    private readonly int* _firstRow;
    private readonly int* _rows;
    private readonly int _size;
    private readonly int _supernodes;

    public ReadOnlySpan<int> Permutation => new(_permutation, _size);

    public ReadOnlySpan<int> FirstColumn => new(_firstColumn, _supernodes + 1);

    public ReadOnlySpan<int> FirstRow => new(_firstRow, _supernodes + 1);

    public ReadOnlySpan<int> Rows => new(_rows, FirstRow[^1]);
}
