using FilterHost.Data;

namespace FilterHost.Experiments;

/// <summary>Reads the files that a model file refers to, and notes them for the result's provenance.</summary>
internal sealed class SourceReader : ISourceReader
{
    private static readonly AsyncLocal<List<InputFile>?> Log = new();

    public SourceText Read(string path, SourceLocation mentionedAt)
    {
        InputFile file = InputFile.Read(Path.Combine(Path.GetDirectoryName(mentionedAt.File) ?? "", path), mentionedAt);
        Log.Value?.Add(file);
        return file.ToText();
    }

    /// <summary>Runs a format, and adds each file that it reads to the list.</summary>
    public static T Recording<T>(List<InputFile> files, Func<T> read)
    {
        Log.Value = files;
        try
        {
            return read();
        }
        finally
        {
            Log.Value = null;
        }
    }
}
