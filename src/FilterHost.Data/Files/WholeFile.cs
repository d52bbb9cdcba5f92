using System.Text;

namespace FilterHost.Data;

/// <summary>Writes a file under another name and then renames it, so that it appears whole or not at all.</summary>
internal static class WholeFile
{
    public static void Write(string path, Action<TextWriter> write)
    {
        string? temporary = null;
        try
        {
            string target = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target);
            // A link or a device, which reports no length, is written through and never replaced.
            bool isSpecial = new FileInfo(target) is { Exists: true } existing && (existing.LinkTarget is not null || existing.Length == 0);
            temporary = isSpecial ? null : $"{target}.{Guid.NewGuid():N}.tmp";
            using (var writer = new StreamWriter(temporary ?? target, append: false, new UTF8Encoding(false), 1 << 16)) write(writer);
            if (temporary is not null) File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(temporary)) File.Delete(temporary);
            throw new InputException($"'{path}' cannot be written: {error.Message}", null, "Free some space, or choose another path.");
        }
    }
}
