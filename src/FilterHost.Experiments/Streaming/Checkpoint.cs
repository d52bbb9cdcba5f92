using System.Security.Cryptography;
using FilterHost.Data;

namespace FilterHost.Experiments;

/// <summary>
/// A checkpoint file: a line that names its format, the experiment's fingerprint, the state, and a SHA-256 of all that.
/// </summary>
internal static class Checkpoint
{
    private const int HashLength = SHA256.HashSizeInBytes;

    private static ReadOnlySpan<byte> Name => "FilterHost checkpoint "u8;

    private static ReadOnlySpan<byte> Format => "1\n"u8;

    public static void Write(string path, byte[] fingerprint, Action<StateArchive> exchange)
    {
        using var content = new MemoryStream();
        content.Write([.. Name, .. Format, .. fingerprint]);
        exchange(new StateArchive(content, isRestoring: false));
        content.Write(SHA256.HashData(content.GetBuffer().AsSpan(0, (int)content.Length)));
        WholeFile.Write(path, content.WriteTo);
    }

    public static void Read(string path, byte[] fingerprint, Action<StateArchive> exchange)
    {
        byte[] bytes = InputFile.Read(path).Bytes;
        int start = Name.Length + Format.Length + HashLength;
        if (!bytes.AsSpan().StartsWith(Name)) throw Refusal("This is not a checkpoint, or it is damaged.");
        if (bytes.Length < start + HashLength || !SHA256.HashData(bytes.AsSpan(..^HashLength)).AsSpan().SequenceEqual(
            bytes.AsSpan(^HashLength..)))
            throw Refusal("The checkpoint is damaged.");
        if (!bytes.AsSpan(Name.Length).StartsWith(Format)) throw Refusal("The checkpoint is from a later version of FilterHost.");
        if (!bytes.AsSpan(start - HashLength).StartsWith(fingerprint))
            throw Refusal("The checkpoint belongs to another experiment: the model, a key or the seed differs.");

        using var state = new MemoryStream(bytes, start, bytes.Length - start - HashLength);
        exchange(new StateArchive(state, isRestoring: true));
        if (state.Position != state.Length) throw Refusal("The checkpoint is from another version of the filter.");

        InputException Refusal(string cause) =>
            new(cause, new SourceLocation(path), "It was left as it is. Move it away to start afresh.");
    }
}
