using System.Runtime.InteropServices;

namespace FilterHost.Cli.Printing;

/// <summary>
/// Makes a Windows console show UTF-8 and colours. The console is the shell's too, so its settings are put back afterwards.
/// With no console, as under a graphical program, the calls fail and do no harm.
/// </summary>
internal sealed class WindowsConsole : IDisposable
{
    private const int OutputDevice = -11;
    private const uint Utf8 = 65001;
    private const uint EscapeSequences = 0x0004;

    private readonly uint codePage = GetConsoleOutputCP();
    private readonly uint mode;

    public WindowsConsole()
    {
        // Programs in a pipeline share the console, and none of ours may change it that does not write to it.
        if (!Console.IsOutputRedirected || !Console.IsErrorRedirected)
            SetConsoleOutputCP(Utf8);
        ShowsColours = GetConsoleMode(OutputHandle, out mode) && SetConsoleMode(OutputHandle, mode | EscapeSequences);
    }

    public static nint OutputHandle => GetStdHandle(OutputDevice);

    public bool ShowsColours { get; }

    public void Dispose()
    {
        if (GetConsoleOutputCP() != codePage)
            SetConsoleOutputCP(codePage);
        if (ShowsColours)
            SetConsoleMode(OutputHandle, mode);
    }

    [DllImport("kernel32.dll")]
    private static extern nint GetStdHandle(int device);

    [DllImport("kernel32.dll")]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32.dll")]
    private static extern bool SetConsoleOutputCP(uint codePage);

    [DllImport("kernel32.dll")]
    private static extern bool GetConsoleMode(nint handle, out uint mode);

    [DllImport("kernel32.dll")]
    private static extern bool SetConsoleMode(nint handle, uint mode);
}
