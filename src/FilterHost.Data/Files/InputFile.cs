namespace FilterHost.Data.Files;

/// <summary>A user's file, read once, so that what is hashed and saved is what was used.</summary>
internal sealed class InputFile(string path, byte[] bytes)
{
    private const long MostBytes = 512 << 20;

    /// <summary>The path as messages show it.</summary>
    public string Path { get; } = path;

    public byte[] Bytes { get; } = bytes;

    public string Sha256 => field ??= Sha256Hash.TextOf(Bytes);

    public static InputFile Read(string path, SourceLocation? mentionedAt = null)
    {
        if (path == "")
            throw new InputException(
                "The file's name is empty.",
                mentionedAt,
                "Name a file. In a script, check that its variable is set."
            );
        try
        {
            if (Directory.Exists(path))
                throw new InputException($"'{path}' is a folder.", mentionedAt, "Name a file.");
            using FileStream stream = OpenShared(path);
            long length = stream.CanSeek ? stream.Length : 0;
            using var copy = new MemoryStream((int)Math.Min(length, MostBytes));
            var buffer = new byte[1 << 16];
            while (length <= MostBytes)
            {
                int count = stream.Read(buffer);
                if (count == 0)
                    break;
                copy.Write(buffer, 0, count);
                length = Math.Max(length, copy.Length); // a pipe shows its length only as it is read
            }
            if (length > MostBytes)
                throw new InputException($"'{path}' is larger than the limit of {MostBytes >> 20} MB.", mentionedAt, "Split it.");
            return new InputFile(path, copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray());
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            string remedy = "A path in a file is relative to that file.";
            if (!OperatingSystem.IsWindows() && path.Contains('\\'))
                remedy += " Write / between folders, which every system understands.";
            throw new InputException($"There is no file '{path}'.", mentionedAt, remedy);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"'{path}' cannot be read: {error.Message}", mentionedAt);
        }
    }

    /// <summary>Excel keeps the right to write a file that it shows, and Windows lets only those read it who allow for that.</summary>
    public static FileStream OpenShared(string path) =>
        File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    public TextReader OpenText() => TextDecoding.Open(this);

    public SourceText ToText()
    {
        using TextReader reader = OpenText();
        return new SourceText(Path, reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
    }
}
