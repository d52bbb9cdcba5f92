using System.Text;
using FilterHost.Data.Files;
using FilterHost.Data.Writing;

namespace FilterHost.Reports.Folders;

/// <summary>One file of a result.</summary>
/// <param name="Path">Its path in the folder, with forward slashes.</param>
/// <param name="Write">Writes its content.</param>
/// <param name="Sha256">Set for files that a user may well edit. Once edited, they count as the user's.</param>
internal sealed record ResultFile(string Path, Action<Stream> Write, string? Sha256 = null)
{
    public static ResultFile Editable(string path, byte[] bytes) =>
        new(path, stream => stream.Write(bytes), Sha256Hash.TextOf(bytes));

    public static ResultFile Text(string path, Action<TextWriter> write) => new(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            write(writer);
        });

    public static ResultFile Csv(string path, Action<CsvWriter> write) => Text(path, writer => write(new CsvWriter(writer)));
}
