using System.Runtime.InteropServices;
using System.Text;
using FilterHost.Cli;
using FilterHost.Cli.Printing;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using WindowsConsole? windows = OperatingSystem.IsWindows() ? new() : null;
var output = new StreamWriter(StandardOutput.Open(), utf8, 1 << 16) { NewLine = "\n" };
var errors = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true, NewLine = "\n" };
var terminal = new Terminal(output, errors)
{
    Input = new StreamReader(Console.OpenStandardInput(), utf8, detectEncodingFromByteOrderMarks: true),
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorIsScreen = !Console.IsErrorRedirected,
    ShowsColours = windows?.ShowsColours ?? true,
};

// On Windows, Ctrl-Break is the only signal that a program can send to one child. It stops the work as Ctrl-C does.
using var stop = new CancellationTokenSource();
using PosixSignalRegistration? onBreak = windows is null ? null : PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop);
return await CommandLine.Run(args, terminal, stop.Token);

void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested; // a second one ends the process
    stop.Cancel();
}
