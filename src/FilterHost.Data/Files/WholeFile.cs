using System.Text;

namespace FilterHost.Data.Files;

/// <summary>Writes a file under another name and then renames it, so that it appears whole or not at all.</summary>
internal static class WholeFile
{
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            write(writer);
        });

    public static void Write(string path, Action<Stream> write, FileMover? mover = null)
    {
        string? temporary = null;
        try
        {
            var file = new FileInfo(path);
            Directory.CreateDirectory(file.DirectoryName ?? file.FullName);

            if (
                file.LinkTarget is not null
                && file.ResolveLinkTarget(returnFinalTarget: true) is FileInfo { Exists: true } linked
            )
                file = linked;

            // A device or a pipe reports no length, and is written through and never replaced.
            bool writesInPlace = file.LinkTarget is not null || file is { Exists: true, Length: 0 };

            // One fixed name lets the next write clear away what a kill left, and its lock keeps two writers apart.
            string target = writesInPlace ? path : file.FullName + ".partial";
            FileShare share = writesInPlace ? FileShare.ReadWrite : FileShare.None;
            using (var stream = new FileStream(target, FileMode.Create, FileAccess.Write, share))
            {
                temporary = writesInPlace ? null : stream.Name;
                write(stream);
                stream.Flush(flushToDisk: !writesInPlace);
            }
            if (temporary is not null)
                Replace(file, temporary, mover ?? FileMover.Default);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
            throw new InputException(
                $"'{path}' cannot be written: {error.Message}",
                null,
                "Free some space, or choose another path."
            );
        }
    }

    private static void Replace(FileInfo file, string temporary, FileMover mover)
    {
        try
        {
            mover.Move(temporary, file.FullName, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            if (!mover.IsHeld(file.FullName))
                throw;
            string beside = FileMover.FreePathBeside(file.FullName, file.Extension);
            mover.Move(temporary, beside);
            throw new InputException(
                $"'{file}' is open in another program, so it stays as it was. What would have replaced it is saved as '{beside}'.",
                null,
                "Close it before the next run."
            );
        }
    }
}
