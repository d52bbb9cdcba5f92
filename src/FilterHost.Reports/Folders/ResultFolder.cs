using FilterHost.Data.Files;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Folders;

/// <summary>
/// Writes a result beside the old one, and only then swaps them by renaming. The summary leaves first and arrives last, so a
/// folder with a summary is whole. If the process is killed during the swap, the next write finishes it.
/// </summary>
/// <remarks>
/// A folder that exists is never renamed, only its files, so it may be a shell's current directory. If another program holds
/// one of the old files, those that have left are put back, and the new result gets a folder of its own.
/// </remarks>
internal sealed class ResultFolder(string shownPath)
{
    private const string WorkPrefix = ".filterhost";

    private readonly string path = FullPath(shownPath);

    public FileMover Mover { get; init; } = FileMover.Default;

    private string Incoming => Path.Combine(path, WorkPrefix + "-new");

    private string Outgoing => Path.Combine(path, WorkPrefix + "-old");

    public static string FullPath(string folder) =>
        string.IsNullOrWhiteSpace(folder)
            ? throw new InputException("The folder's name is empty.")
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    /// <summary>Finds out before a long computation whether its result could be saved.</summary>
    public void CheckWritable() => WithPlainErrors(() => Check(refusesHeldFiles: true));

    public void Write(IReadOnlyList<ResultFile> content, Action<Json> summary, CancellationToken cancellation) =>
        Write([.. content, Manifest.SummaryFile(summary, content)], cancellation);

    /// <summary>Writes files of which the last is their summary.</summary>
    public void Write(ResultFile[] files, CancellationToken cancellation) =>
        WithPlainErrors(() =>
        {
            try
            {
                Check(refusesHeldFiles: false);
                if (Directory.Exists(path) || !TryCreate(files, cancellation))
                    Replace(files, cancellation);
            }
            catch (IOException error) when (FileMover.IsBusy(error) && Directory.Exists(path) && !Directory.Exists(Outgoing))
            {
                // An old file cannot even be read, to see whether it is ours. Nothing has moved yet.
                string beside = FileMover.FreePathBeside(path);
                new ResultFolder(beside).Write(files, cancellation);
                throw SavedBeside(error.Message.TrimEnd('.'), beside);
            }
        });

    private static string UniqueNameIn(string folder) => Path.Combine(folder, $"{WorkPrefix}-{Guid.NewGuid():N}");

    private void Check(bool refusesHeldFiles)
    {
        string existing = path;
        while (!Path.Exists(existing))
            existing = Path.GetDirectoryName(existing) ?? throw new IOException($"There is no drive '{existing}'.");
        if (File.Exists(existing))
            throw new InputException(
                $"'{existing}' is a file, so the result cannot go in '{shownPath}'.",
                null,
                "Choose another folder with --out."
            );
        TryNames(existing);
        if (existing != path)
            return;

        // While another run replaces the files, they do not match the summary. Writing checks them again, in its turn.
        using FileStream? turn = FolderLock.TryTake(path);
        if (turn is null || Directory.Exists(Incoming))
            return;
        RefuseToReplace([Manifest.FileName, "experiment.yaml", "report.html"]);
        if (refusesHeldFiles && Manifest.OwnedFiles(path).Find(name => Mover.IsHeld(Path.Combine(path, name))) is { } held)
            throw new InputException(
                $"'{Shown(held)}' is open in another program, so the earlier result cannot be replaced.",
                null,
                "Close it, or choose another folder with --out."
            );
    }

    /// <summary>Makes the missing folders out of sight, which shows whether the system allows their names, and our writing.</summary>
    private void TryNames(string existing)
    {
        string trial = UniqueNameIn(existing);
        try
        {
            Directory.CreateDirectory(Path.Combine(trial, Path.GetRelativePath(existing, path)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(error.Message.Replace(trial, existing, StringComparison.Ordinal), error);
        }
        finally
        {
            TryRemove(trial);
        }
    }

    /// <returns>False if another run made the folder meanwhile.</returns>
    private bool TryCreate(ResultFile[] files, CancellationToken cancellation)
    {
        string staging = UniqueNameIn(Path.GetDirectoryName(path)!);
        try
        {
            Stage(staging, files, cancellation);
            Mover.MoveFolder(staging, path);
            return true;
        }
        catch (IOException) when (Directory.Exists(path))
        {
            return false;
        }
        finally
        {
            Remove(staging);
        }
    }

    private void Replace(ResultFile[] files, CancellationToken cancellation)
    {
        using FileStream turn = FolderLock.Take(path, cancellation);
        if (Directory.Exists(Outgoing))
        {
            _ = Swap();
            Remove(Outgoing);
        }
        RefuseToReplace(files.Select(file => file.Path));
        try
        {
            Remove(Incoming);
            Stage(Incoming, files, cancellation);
            Directory.CreateDirectory(Outgoing); // from here on the new result counts
        }
        catch
        {
            Remove(Incoming);
            throw;
        }
        if (Swap() is { } refusal)
            throw refusal;
    }

    /// <summary>Each move can be repeated, so this also finishes a swap that was cut short.</summary>
    /// <returns>What to tell the user if the old result had to stay; null otherwise.</returns>
    private InputException? Swap()
    {
        if (File.Exists(Path.Combine(Incoming, Manifest.FileName)))
        {
            if (MoveOldFilesOut() is { } obstacle)
                return KeepBoth(obstacle);
            File.Delete(Path.Combine(Outgoing, Manifest.FileName));
            MoveAll(Incoming, path);
        }
        TryRemove(Incoming);
        TryRemove(Outgoing);
        return null;
    }

    /// <returns>Why one of them cannot leave; null if all have left.</returns>
    private string? MoveOldFilesOut()
    {
        bool hasBegun = !File.Exists(Path.Combine(path, Manifest.FileName));
        IEnumerable<string> names = hasBegun
            ? Manifest.OwnedFiles(path, Path.Combine(Outgoing, Manifest.FileName)).Skip(1)
            : Manifest.OwnedFiles(path);
        foreach (string name in names)
        {
            try
            {
                Move(name, path, Outgoing);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return error.HResult == FileMover.SharingViolation
                    ? $"'{Shown(name)}' is open in another program"
                    : $"'{Shown(name)}' cannot be moved ({error.Message.TrimEnd('.')})";
            }
        }
        return null;
    }

    private InputException KeepBoth(string obstacle)
    {
        MoveAll(Outgoing, path);
        TryRemove(Outgoing);
        string beside = FileMover.FreePathBeside(path);
        Mover.MoveFolder(Incoming, beside);
        return SavedBeside(obstacle, beside);
    }

    private static InputException SavedBeside(string obstacle, string beside) =>
        new(
            $"{obstacle}, so the earlier result stays. The new result is saved in '{beside}'.",
            null,
            "Close the file before the next run."
        );

    private string Shown(string name) => Path.Combine(shownPath, name.Replace('/', Path.DirectorySeparatorChar));

    private void RefuseToReplace(IEnumerable<string> names)
    {
        List<string> owned = Manifest.OwnedFiles(path);
        string? foreign = names.FirstOrDefault(name => Path.Exists(Path.Combine(path, name)) && !IsAmong(owned, name))
            ?? names
                .SelectMany(FoldersAbove)
                .FirstOrDefault(name => File.Exists(Path.Combine(path, name)) && !owned.Contains(name));
        if (foreign is null)
            return;
        throw new InputException(
            $"'{Shown(foreign)}' is in the way: FilterHost did not write it, or it has been edited since.",
            null,
            "Choose another folder with --out, or move the file."
        );
    }

    private static IEnumerable<string> FoldersAbove(string name) =>
        Enumerable.Range(0, name.Length).Where(i => name[i] == '/').Select(i => name[..i]);

    /// <summary>Where letter case does not count, data.csv exists because Data.csv does, and is that file.</summary>
    private bool IsAmong(List<string> owned, string name)
    {
        if (owned.Contains(name))
            return true;
        string file = Path.Combine(path, name);
        IEnumerable<string?> spellings = Directory.GetFileSystemEntries(Path.GetDirectoryName(file)!).Select(Path.GetFileName);
        return owned.Contains(name, StringComparer.OrdinalIgnoreCase) && !spellings.Contains(Path.GetFileName(file));
    }

    private static void Stage(string folder, ResultFile[] files, CancellationToken cancellation)
    {
        foreach (ResultFile file in files)
        {
            cancellation.ThrowIfCancellationRequested();
            string target = Path.Combine(folder, file.Path);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            using FileStream stream = File.Create(target);
            file.Write(stream);
        }
    }

    /// <summary>The summary goes last.</summary>
    private void MoveAll(string from, string to)
    {
        string[] files = Directory.GetFiles(from, "*", SearchOption.AllDirectories);
        foreach (string name in files.Select(file => Path.GetRelativePath(from, file)).OrderBy(name => name == Manifest.FileName))
            Move(name, from, to);
    }

    private void Move(string name, string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(to, name))!);
        Mover.Move(Path.Combine(from, name), Path.Combine(to, name));
    }

    private static void Remove(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }

    /// <summary>Clearing up is no reason to fail. What a virus scanner still holds goes at the next write.</summary>
    private static void TryRemove(string folder)
    {
        try
        {
            Remove(folder);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException) { }
    }

    private void WithPlainErrors(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string remedy = error is IOException busy && FileMover.IsBusy(busy) ? "Close that file" : "Free some space";
            throw new InputException(
                $"The result cannot be written to '{shownPath}': {error.Message}",
                null,
                $"{remedy}, or choose another folder with --out."
            );
        }
    }
}
