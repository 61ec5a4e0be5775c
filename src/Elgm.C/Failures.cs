using System.Runtime.InteropServices;
using System.Text;

namespace Elgm.C;

/// <summary><c>elgm_status</c>.</summary>
internal enum Status
{
    Ok = 0,
    InternalError = 1,
    BadInput = 2,
    FitFailed = 3,
    Cancelled = 130,
}

/// <summary>Turns an exception into a status, and keeps its message for the calling thread.</summary>
internal static class Failures
{
    // A pinned array, which is collected when its thread ends.
    [ThreadStatic]
    private static byte[]? _message;

    /// <summary>The thread's last message, as UTF-8 that ends in a zero.</summary>
    public static nint Message => Marshal.UnsafeAddrOfPinnedArrayElement(MessageBuffer(1), 0);

    public static Status Guard(Action action)
    {
        try
        {
            action();
            return Status.Ok;
        }
        catch (Exception failure)
        {
            int length = Encoding.UTF8.GetByteCount(failure.Message);
            byte[] buffer = MessageBuffer(length + 1);
            Encoding.UTF8.GetBytes(failure.Message, buffer);
            buffer[length] = 0;
            return StatusOf(failure);
        }
    }

    private static Status StatusOf(Exception failure) =>
        failure switch
        {
            InputException or KeyNotFoundException => Status.BadInput,
            FitException or OutOfMemoryException or IOException or UnauthorizedAccessException => Status.FitFailed,
            OperationCanceledException => Status.Cancelled,
            _ => Status.InternalError,
        };

    /// <summary>Pinned arrays are seldom collected, so the thread's is kept while it is long enough.</summary>
    private static byte[] MessageBuffer(int bytes)
    {
        if (_message is null || _message.Length < bytes)
            _message = GC.AllocateArray<byte>(bytes, pinned: true);
        return _message;
    }
}
