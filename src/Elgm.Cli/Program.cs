using System.Text;
using Elgm.Cli;

// Ctrl-C is left to the runtime, which ends the process at once; a shell reports that as status 130.
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(Console.OpenStandardOutput(), utf8);
using var errors = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
return CommandLine.Run(args, output, errors);
