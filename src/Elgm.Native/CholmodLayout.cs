using System.Runtime.InteropServices;

namespace Elgm.Native;

/// <summary>
/// A view of an analysed factor's supernodes, valid while that factor lives: <c>elgm_layout</c> in the shim.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct CholmodLayout
{
    private readonly int* _permutation;
    private readonly int* _firstColumn;
    private readonly int* _firstRow;
    private readonly int* _firstValue;
    private readonly int* _rows;
    private readonly int _size;
    private readonly int _supernodes;

    public ReadOnlySpan<int> Permutation => new(_permutation, _size);

    public ReadOnlySpan<int> FirstColumn => new(_firstColumn, _supernodes + 1);

    public ReadOnlySpan<int> FirstRow => new(_firstRow, _supernodes + 1);

    public ReadOnlySpan<int> FirstValue => new(_firstValue, _supernodes + 1);

    public ReadOnlySpan<int> Rows => new(_rows, FirstRow[^1]);
}
