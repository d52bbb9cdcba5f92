namespace FilterHost.Archives;

/// <summary>One file of an archive.</summary>
/// <param name="Name">Its path in the archive's folder, with forward slashes.</param>
/// <param name="Source">The file that has its content.</param>
internal sealed record Entry(string Name, string Source)
{
    private const UnixFileMode Plain =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode Executable =
        Plain | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>From the name and not from the file, which has no mode when the archive is built on Windows.</summary>
    public UnixFileMode Mode => Name is "filterhost" or "createdump" ? Executable : Plain;
}
