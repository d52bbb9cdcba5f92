using Microsoft.Win32.SafeHandles;

namespace FilterHost.Cli.Printing;

internal static class StandardOutput
{
    private const int UnixDescriptor = 1;

    /// <summary>
    /// The runtime's own stream ignores a closed pipe, so a live stream would consume rows whose answers nobody gets.
    /// A file stream reports it. Files and terminals keep the runtime's stream, which shares its position with the shell.
    /// </summary>
    public static Stream Open()
    {
        if (!Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        nint handle = OperatingSystem.IsWindows() ? WindowsConsole.OutputHandle : UnixDescriptor;
        var pipe = new FileStream(new SafeFileHandle(handle, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return pipe.CanSeek ? Console.OpenStandardOutput() : pipe;
    }
}
