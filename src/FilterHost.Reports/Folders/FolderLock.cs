using FilterHost.Data.Files;

namespace FilterHost.Reports.Folders;

/// <summary>Lets one run at a time use a result folder. The lock is an open file, so it ends with its process.</summary>
internal static class FolderLock
{
    private const string FileName = ".filterhost-lock";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>Waits until the folder is free.</summary>
    public static FileStream Take(string folder, CancellationToken cancellation)
    {
        DateTime deadline = DateTime.UtcNow + Patience;
        while (DateTime.UtcNow < deadline)
        {
            cancellation.ThrowIfCancellationRequested();
            if (TryTake(folder) is { } turn)
                return turn;
            cancellation.WaitHandle.WaitOne(Pause);
        }
        return Open(folder);
    }

    /// <returns>Null if another run holds the folder.</returns>
    public static FileStream? TryTake(string folder)
    {
        try
        {
            return Open(folder);
        }
        catch (IOException error) when (FileMover.IsBusy(error))
        {
            return null;
        }
    }

    private static FileStream Open(string folder)
    {
        string path = Path.Combine(folder, FileName);
        return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
    }
}
