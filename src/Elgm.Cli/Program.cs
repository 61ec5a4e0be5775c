using System.Runtime.InteropServices;
using System.Text;
using Elgm.Cli;
using Microsoft.Win32.SafeHandles;

// Work that does not notice Ctrl-C within this many milliseconds, such as one long factorisation, is ended by the signal itself.
const int Patience = 800;

// The console's own streams first send control codes to a terminal, and mpirun, which poses as one, passes them into the results.
bool isRaw = !OperatingSystem.IsWindows() && !Console.IsOutputRedirected;
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(isRaw ? Raw(1) : Console.OpenStandardOutput(), utf8);
using var errors = new StreamWriter(isRaw ? Raw(2) : Console.OpenStandardError(), utf8) { AutoFlush = true };

var interruption = new CancellationTokenSource();
var finished = new TaskCompletionSource();
using var registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    interruption.Cancel();
    signal.Cancel = finished.Task.Wait(Patience);
});

bool showsProgress = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
int status = CommandLine.Run(args, new Terminal(output, errors, showsProgress, interruption.Token));
finished.SetResult();
return status;

static Stream Raw(int descriptor) =>
    new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
