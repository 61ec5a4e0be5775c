using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Elgm.Readers;

/// <summary>The cells of an Arrow array as numbers, text and dates.</summary>
internal static class ArrowCells
{
    /// <summary>Null if the array holds anything else.</summary>
    public static IEnumerable<object?>? Of(IArrowArray array)
    {
        if (Reader(array) is not { } read)
            return null;
        return Enumerable.Range(0, array.Length).Select(row => array.IsNull(row) ? null : read(row));
    }

    private static Func<int, object?>? Reader(IArrowArray array) =>
        array switch
        {
            NullArray => _ => null,
            BooleanArray cells => row => cells.GetValue(row),
            DoubleArray cells => row => cells.GetValue(row),
            FloatArray cells => row => cells.GetValue(row),
            HalfFloatArray cells => row => cells.GetValue(row),
            Int8Array cells => row => cells.GetValue(row),
            Int16Array cells => row => cells.GetValue(row),
            Int32Array cells => row => cells.GetValue(row),
            Int64Array cells => row => cells.GetValue(row),
            UInt8Array cells => row => cells.GetValue(row),
            UInt16Array cells => row => cells.GetValue(row),
            UInt32Array cells => row => cells.GetValue(row),
            UInt64Array cells => row => cells.GetValue(row),
            Decimal32Array cells => row => cells.GetValue(row),
            Decimal64Array cells => row => cells.GetValue(row),
            Decimal128Array cells => row => cells.GetValue(row),
            Decimal256Array cells => row => cells.GetValue(row),
            Date32Array cells => row => cells.GetDateOnly(row),
            Date64Array cells => row => cells.GetDateOnly(row),
            TimestampArray cells => row => cells.GetTimestamp(row),

            // Arrays of text are kinds of these, and older writers mark text only as bytes.
            BinaryArray cells => row => Encoding.UTF8.GetString(cells.GetBytes(row)),
            LargeBinaryArray cells => row => Encoding.UTF8.GetString(cells.GetBytes(row)),
            BinaryViewArray cells => row => Encoding.UTF8.GetString(cells.GetBytes(row)),
            Apache.Arrow.Arrays.FixedSizeBinaryArray { Data.DataType: FixedSizeBinaryType { ByteWidth: 16 } } cells =>
                row => new Guid(cells.GetBytes(row), bigEndian: true),
            DictionaryArray cells => Decoder(cells),
            _ => null,
        };

    private static Func<int, object?>? Decoder(DictionaryArray array)
    {
        if (Of(array.Dictionary)?.ToArray() is not { } entries || Reader(array.Indices) is not { } index)
            return null;
        return row => entries[Convert.ToInt32(index(row), System.Globalization.CultureInfo.InvariantCulture)];
    }
}
