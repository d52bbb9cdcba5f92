using FilterHost.Data.Files;

namespace FilterHost.Experiments.Jobs.Streaming;

/// <summary>
/// A checkpoint file: a line that names its format, the experiment's fingerprint, the plugins' builds (from format 2), the state,
/// and a SHA-256 of all that.
/// </summary>
/// <param name="fingerprint">The experiment's. A checkpoint with another is refused.</param>
/// <param name="builds">The build of each plugin that the numbers depend on, by its name.</param>
internal sealed class Checkpoint(byte[] fingerprint, IReadOnlyDictionary<string, Guid> builds)
{
    private const int HashLength = Sha256Hash.Length;

    private static ReadOnlySpan<byte> Name => "FilterHost checkpoint "u8;

    private static ReadOnlySpan<byte> Format => "2\n"u8;

    private static ReadOnlySpan<byte> FormatWithoutBuilds => "1\n"u8;

    public void Write(string path, Action<StateArchive> exchange)
    {
        using var content = new MemoryStream();
        content.Write([.. Name, .. Format, .. fingerprint]);
        var archive = new StateArchive(content, isRestoring: false);
        archive.Value(builds.Count);
        foreach ((string plugin, Guid build) in builds)
        {
            archive.Array(plugin.ToCharArray());
            archive.Value(build);
        }
        exchange(archive);
        content.Write(Sha256Hash.Of(content.GetBuffer().AsSpan(0, (int)content.Length)));
        WholeFile.Write(path, content.WriteTo);
    }

    /// <summary>Whether the file is a checkpoint of this experiment, damaged or not.</summary>
    public bool Owns(string path)
    {
        byte[] bytes = InputFile.Read(path).Bytes;
        return bytes.AsSpan(Math.Min(bytes.Length, Name.Length + Format.Length)).StartsWith(fingerprint);
    }

    /// <param name="path">The file.</param>
    /// <param name="exchange">Restores the state, and is told whether the format is 2.</param>
    /// <returns>The plugins whose builds have changed since it was written.</returns>
    public string[] Read(string path, Action<StateArchive, bool> exchange)
    {
        const string OtherVersion = "The checkpoint is from another version of the filter.";
        byte[] bytes = InputFile.Read(path).Bytes;
        int start = Name.Length + Format.Length + HashLength;
        if (!bytes.AsSpan().StartsWith(Name))
            throw Refusal("This is not a checkpoint, or it is damaged.");
        if (bytes.Length < start + HashLength || !EndsWithItsHash(bytes))
            throw Refusal("The checkpoint is damaged.");
        bool hasBuilds = bytes.AsSpan(Name.Length).StartsWith(Format);
        if (!hasBuilds && !bytes.AsSpan(Name.Length).StartsWith(FormatWithoutBuilds))
            throw Refusal("The checkpoint is from a later version of FilterHost.");
        if (!bytes.AsSpan(start - HashLength).StartsWith(fingerprint))
            throw Refusal("The checkpoint belongs to another experiment: the model, a key or the seed differs.");

        using var state = new MemoryStream(bytes, start, bytes.Length - start - HashLength);
        var archive = new StateArchive(state, isRestoring: true);

        // Format 1 is from an earlier release, whose builds were others.
        string[] changed = hasBuilds ? ChangedPlugins(archive) : [builds.Keys.First()];
        try
        {
            exchange(archive, hasBuilds);
        }
        catch (Exception error) when (changed.Length > 0 && error is ComputationException or EndOfStreamException)
        {
            throw Refusal(OtherVersion);
        }
        if (state.Position != state.Length)
            throw Refusal(OtherVersion);
        return changed;

        InputException Refusal(string cause) =>
            new(cause, new SourceLocation(path), "It was left as it is. Move it away to start afresh.");
    }

    private static bool EndsWithItsHash(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> hash = Sha256Hash.Of(bytes[..^HashLength]);
        return hash.SequenceEqual(bytes[^HashLength..]);
    }

    private string[] ChangedPlugins(StateArchive archive)
    {
        var changed = new List<string>();
        int plugins = archive.Value(0);
        for (int i = 0; i < plugins; i++)
        {
            string plugin = new(archive.Array<char>([]));
            Guid build = archive.Value(Guid.Empty);
            if (build != builds.GetValueOrDefault(plugin))
                changed.Add(plugin);
        }
        return [.. changed];
    }
}
