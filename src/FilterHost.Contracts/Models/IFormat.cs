namespace FilterHost.Contracts;

/// <summary>
/// Turns a file into a model. A file that also describes an experiment fills in the model's default experiment.
/// </summary>
public interface IFormat
{
    /// <summary>The usual endings of such files, in lower case and with the dot.</summary>
    IReadOnlyList<string> Extensions { get; }

    /// <summary>A small valid file, which <c>describe</c> shows and the conformance checks read and damage.</summary>
    string Example { get; }

    /// <summary>The text of each file that the example refers to, by its name.</summary>
    IReadOnlyDictionary<string, string> ExampleCompanions => new Dictionary<string, string>();

    /// <summary>Whether the content is of this format, whatever the file is called.</summary>
    bool Recognises(SourceText source) => false;

    /// <summary>Reads the file.</summary>
    /// <exception cref="InputException">It is malformed or uses something unsupported. The error gives the line.</exception>
    ModelDefinition Read(SourceText source);
}

/// <summary>A text file, decoded, with every line ending in a line feed.</summary>
public sealed record SourceText(string Path, string Text);

/// <summary>A host service for formats whose files refer to other files.</summary>
public interface ISourceReader
{
    /// <summary>Reads a file whose path is relative to the file that mentions it.</summary>
    /// <exception cref="InputException">It is missing, too large or not text.</exception>
    SourceText Read(string path, SourceLocation mentionedAt);

    /// <summary>Reads such a file as a model, with whichever format plugin knows it.</summary>
    /// <exception cref="InputException">It cannot be read, or no format knows it.</exception>
    ModelDefinition ReadModel(string path, SourceLocation mentionedAt);
}
