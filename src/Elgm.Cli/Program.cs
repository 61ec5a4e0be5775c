using System.Runtime.InteropServices;
using System.Text;
using Elgm.Cli;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(Console.OpenStandardOutput(), utf8);
using var errors = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
var interruption = new CancellationTokenSource();
var finished = new TaskCompletionSource();

// Work that does not notice within this time, such as one long factorisation, is ended by the signal itself.
const int Patience = 800;
using var registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
{
    interruption.Cancel();
    signal.Cancel = finished.Task.Wait(Patience);
});
int status = CommandLine.Run(args, new(output, errors, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb", interruption.Token));
finished.SetResult();
return status;
