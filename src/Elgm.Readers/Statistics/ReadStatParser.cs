using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Elgm.Readers;

/// <summary>Runs ReadStat over a stream, and passes what it finds to a <see cref="StatisticsFile"/>.</summary>
internal sealed unsafe class ReadStatParser(Stream stream, StatisticsFile contents)
{
    private readonly Stream _stream = stream;
    private readonly StatisticsFile _contents = contents;

    // An exception cannot pass through C, so it waits here until the parser has returned.
    private ExceptionDispatchInfo? _failure;

    public void Parse(StatisticsPackage package)
    {
        nint parser = ReadStat.NewParser();
        using var self = new GCHandle<ReadStatParser>(this);
        try
        {
            nint context = GCHandle<ReadStatParser>.ToIntPtr(self);
            ReadStat.SetStream(parser, context);
            ReadStat.OnOpen(parser, &Open);
            ReadStat.OnClose(parser, &Close);
            ReadStat.OnSeek(parser, &Seek);
            ReadStat.OnRead(parser, &Read);
            ReadStat.OnUpdate(parser, &Update);
            ReadStat.OnVariable(parser, &Variable);
            ReadStat.OnValue(parser, &Value);
            ReadStat.OnValueLabel(parser, &ValueLabel);
            ReadStat.OnWeight(parser, &Weight);

            int error = package.Parse(parser, 0, context);
            _failure?.Throw();
            if (error != 0)
                throw new InvalidDataException(Text(ReadStat.ErrorMessage(error)));
        }
        finally
        {
            ReadStat.FreeParser(parser);
        }
    }

    [UnmanagedCallersOnly]
    private static int Open(nint path, nint context) => 0;

    [UnmanagedCallersOnly]
    private static int Close(nint context) => 0;

    [UnmanagedCallersOnly]
    private static int Update(CLong length, nint progress, nint user, nint context) => 0;

    [UnmanagedCallersOnly]
    private static long Seek(long offset, SeekOrigin origin, nint context) =>
        Guard(context, -1, self => self._stream.Seek(offset, origin));

    [UnmanagedCallersOnly]
    private static nint Read(byte* buffer, nuint length, nint context) => Guard(context, -1, self =>
        {
            var destination = new Span<byte>(buffer, checked((int)length));
            return self._stream.ReadAtLeast(destination, destination.Length, throwOnEndOfStream: false);
        });

    [UnmanagedCallersOnly]
    private static int Variable(int index, nint variable, nint labelSet, nint context) =>
        Guard(context, ReadStat.Abort, self =>
        {
            string name = Text(ReadStat.NameOf(variable));
            bool isKept = self._contents.AddVariable(index, name, Text(ReadStat.FormatOf(variable)), Text(labelSet));
            return isKept ? ReadStat.Continue : ReadStat.SkipVariable;
        });

    [UnmanagedCallersOnly]
    private static int Value(int row, nint variable, ReadStat.Value value, nint context) =>
        Handle(context, contents => contents.AddValue(ReadStat.IndexOf(variable), Cell(value, variable)));

    [UnmanagedCallersOnly]
    private static int ValueLabel(nint labelSet, ReadStat.Value value, nint label, nint context) =>
        Handle(context, contents =>
        {
            if (Cell(value, variable: 0) is double number)
                contents.AddLabel(Text(labelSet), number, Text(label));
        });

    [UnmanagedCallersOnly]
    private static int Weight(nint variable, nint context) =>
        Handle(context, contents => contents.Weight = Text(ReadStat.NameOf(variable)));

    /// <summary>
    /// Null for each kind of missing value. A float stays one, so that 0.1 is not read as 0.10000000149.
    /// </summary>
    private static object? Cell(ReadStat.Value value, nint variable)
    {
        if (ReadStat.IsMissing(value, variable) != 0)
            return null;
        return ReadStat.TypeOf(value) switch
        {
            ReadStat.ValueType.Text or ReadStat.ValueType.TextReference => Text(ReadStat.TextOf(value)),
            ReadStat.ValueType.Float => (object)(float)ReadStat.NumberOf(value),
            _ => (object)ReadStat.NumberOf(value),
        };
    }

    private static string Text(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    private static int Handle(nint context, Action<StatisticsFile> handle) => Guard(context, ReadStat.Abort, self =>
        {
            handle(self._contents);
            return ReadStat.Continue;
        });

    private static T Guard<T>(nint context, T failed, Func<ReadStatParser, T> run)
    {
        ReadStatParser self = GCHandle<ReadStatParser>.FromIntPtr(context).Target;
        try
        {
            return run(self);
        }
        catch (Exception failure)
        {
            self._failure ??= ExceptionDispatchInfo.Capture(failure);
            return failed;
        }
    }
}
