using FilterHost.Data;

namespace FilterHost.Experiments;

/// <summary>Reads the files that a model file refers to, and notes them for the result's provenance.</summary>
internal sealed class SourceReader(Func<PartFactory> parts) : ISourceReader
{
    private static readonly AsyncLocal<List<InputFile>?> Log = new();

    public SourceText Read(string path, SourceLocation mentionedAt)
    {
        InputFile file = InputFile.Read(Path.Combine(Path.GetDirectoryName(mentionedAt.File) ?? "", path), mentionedAt);
        Log.Value?.Add(file);
        return file.ToText();
    }

    public ModelDefinition ReadModel(string path, SourceLocation mentionedAt)
    {
        const int MostFiles = 200;
        if (Log.Value?.Count > MostFiles)
            throw new InputException($"More than the limit of {MostFiles} files refer to each other.", mentionedAt);
        SourceText text = Read(path, mentionedAt);
        var format = LoadedModel.FormatOf(text, parts())
            ?? throw new InputException($"No format plugin reads '{text.Path}'.", mentionedAt);
        return format.Guard(() => parts().Create<IFormat>(format, YamlMap.Empty).Instance.Read(text));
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
