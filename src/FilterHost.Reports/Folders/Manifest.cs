using System.Text.Json;
using FilterHost.Data.Files;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Folders;

/// <summary>The list, in <c>summary.json</c>, of the files that FilterHost wrote. It may replace those and no others.</summary>
internal static class Manifest
{
    public const string FileName = "summary.json";
    private const string Key = "files";

    /// <summary>The summary, with the list of the other files at its end.</summary>
    public static ResultFile SummaryFile(Action<Json> summary, IEnumerable<ResultFile> files)
    {
        return new ResultFile(FileName, stream => Json.Write(stream, WriteMembers));

        void WriteMembers(Json json)
        {
            summary(json);
            json.Object(Key, () =>
            {
                foreach (ResultFile file in files)
                    json.Write(file.Path, file.Sha256);
            });
        }
    }

    /// <summary>
    /// The files in the folder that a summary lists and the user has not edited; the summary itself comes first.
    /// </summary>
    public static List<string> OwnedFiles(string folder, string? summary = null)
    {
        if (Listed(summary ?? Path.Combine(folder, FileName)) is not { } listed)
            return [];
        return [FileName, .. listed.Where(file => IsUnchanged(folder, file.Name, file.Hash)).Select(file => file.Name)];
    }

    /// <summary>The files of a saved result, with its summary last.</summary>
    public static ResultFile[] ReadResult(string shownPath)
    {
        string folder = ResultFolder.FullPath(shownPath);
        var listed = Listed(Path.Combine(folder, FileName));
        if (listed is null || listed.Exists(file => !IsInside(folder, file.Name)))
            throw new InputException($"'{shownPath}' is not a whole result of FilterHost.");
        return [.. listed.Select(file => file.Name).Append(FileName).Select(Copy)];

        ResultFile Copy(string name) => new(name, stream =>
            {
                using FileStream source = InputFile.OpenShared(Path.Combine(folder, name));
                source.CopyTo(stream);
            });
    }

    /// <returns>Null if the file is not a summary of FilterHost's.</returns>
    private static List<(string Name, string? Hash)>? Listed(string summary)
    {
        try
        {
            using FileStream stream = InputFile.OpenShared(summary);
            using var document = JsonDocument.Parse(stream);
            JsonElement root = document.RootElement;
            if (!root.TryGetProperty("format", out _) || !root.TryGetProperty(Key, out JsonElement files))
                return null;
            return [.. files.EnumerateObject().Select(file => (file.Name, file.Value.GetString()))];
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private static bool IsUnchanged(string folder, string name, string? hash)
    {
        if (!IsInside(folder, name))
            return false;
        if (hash is null)
            return true;
        using FileStream stream = InputFile.OpenShared(Path.Combine(folder, name));
        return hash == Sha256Hash.TextOf(stream);
    }

    /// <summary>Whether a listed name is a file in the folder, and leads nowhere else.</summary>
    private static bool IsInside(string folder, string name)
    {
        if (Path.IsPathRooted(name) || name.Split('/', '\\').Contains(".."))
            return false;
        string path = Path.GetFullPath(name, folder);
        bool isInSubfolder = Path.GetDirectoryName(name) != "";
        if (isInSubfolder && new DirectoryInfo(Path.GetDirectoryName(path)!).LinkTarget is not null)
            return false;
        return name != FileName && File.Exists(path);
    }
}
