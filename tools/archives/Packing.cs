using System.Formats.Tar;
using System.IO.Compression;

namespace FilterHost.Archives;

/// <summary>Writes entries, and gives the path of what it wrote. An archive unpacks into one folder, named as it is.</summary>
internal static class Packing
{
    public static string ToTar(List<Entry> entries, string stem) => WriteWhole(stem + ".tar.gz", file =>
        {
            using var compressed = new GZipStream(file, CompressionLevel.Optimal);
            using var tar = new TarWriter(compressed);
            foreach (Entry entry in entries)
            {
                using FileStream content = File.OpenRead(entry.Source);
                var item = new PaxTarEntry(TarEntryType.RegularFile, $"{Path.GetFileName(stem)}/{entry.Name}")
                {
                    Mode = entry.Mode,
                    ModificationTime = File.GetLastWriteTimeUtc(entry.Source),
                    DataStream = content,
                };
                tar.WriteEntry(item);
            }
        });

    public static string ToZip(List<Entry> entries, string stem) => WriteWhole(stem + ".zip", file =>
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Create);
            foreach (Entry entry in entries)
                zip.CreateEntryFromFile(entry.Source, $"{Path.GetFileName(stem)}/{entry.Name}");
        });

    public static string ToFolder(List<Entry> entries, string folder)
    {
        if (Path.Exists(folder))
            throw new IOException($"'{folder}' exists already. Remove it, or choose another folder with --out.");
        foreach (Entry entry in entries)
        {
            string target = Path.Combine(folder, entry.Name);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(entry.Source, target);
            if (!OperatingSystem.IsWindows())
                File.SetUnixFileMode(target, entry.Mode);
        }
        return folder;
    }

    private static string WriteWhole(string path, Action<Stream> write)
    {
        string partial = path + ".partial";
        using (FileStream file = File.Create(partial))
            write(file);
        File.Move(partial, path, overwrite: true);
        return path;
    }
}
