namespace FilterHost.Data.Files;

/// <summary>
/// Renames files that other programs may have open. Windows refuses that: for as long as Excel shows a file, and for a moment
/// while a virus scanner or a backup reads it. Other systems allow it.
/// </summary>
internal class FileMover
{
    /// <summary>The <see cref="Exception.HResult"/> with which Windows refuses.</summary>
    public const int SharingViolation = unchecked((int)0x80070020);

    private const int AccessDenied = unchecked((int)0x80070005);
    private const int BusyOnLinux = 11;
    private const int BusyOnMacOS = 35;
    private const int MostAttempts = 20;

    public static FileMover Default { get; } = new();

    protected virtual TimeSpan Pause => TimeSpan.FromMilliseconds(100);

    /// <summary>Whether the error is what this system answers when another has a file to itself.</summary>
    public static bool IsBusy(IOException error) => error.HResult is BusyOnLinux or BusyOnMacOS or SharingViolation;

    /// <summary>The first free path of the form NAME-2, NAME-3 and so on, with this extension.</summary>
    public static string FreePathBeside(string path, string extension = "") =>
        Enumerable
            .Range(2, int.MaxValue - 2)
            .Select(number => $"{path[..^extension.Length]}-{number}{extension}")
            .First(candidate => !Path.Exists(candidate));

    /// <summary>Whether another program keeps the file from being renamed. Renaming it to its own name asks, and changes nothing.</summary>
    public bool IsHeld(string path)
    {
        try
        {
            Patiently(() => Rename(path, path, overwrite: false), [SharingViolation]);
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error.HResult == SharingViolation;
        }
    }

    public void Move(string from, string to, bool overwrite = false) => WhenFree(() => Rename(from, to, overwrite));

    public void MoveFolder(string from, string to) => WhenFree(() => Directory.Move(from, to));

    protected virtual void Rename(string from, string to, bool overwrite) => File.Move(from, to, overwrite);

    /// <summary>Where the open file is the target, or lies in the folder that is moved, Windows says that access is denied.</summary>
    private void WhenFree(Action move) =>
        Patiently(move, OperatingSystem.IsWindows() ? [SharingViolation, AccessDenied] : [SharingViolation]);

    private void Patiently(Action action, int[] passingErrors)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                action();
                return;
            }
            catch (Exception error) when (attempt < MostAttempts && passingErrors.Contains(error.HResult))
            {
                Thread.Sleep(Pause);
            }
        }
    }
}
