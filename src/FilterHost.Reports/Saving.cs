using FilterHost.Reports.Figures;
using FilterHost.Reports.Folders;

namespace FilterHost.Reports;

/// <summary>What to do before the work whose result will be saved.</summary>
public static class Saving
{
    /// <summary>Checks that a result can be saved in a folder, so that no work is lost to a wrong path. It leaves nothing there.</summary>
    /// <exception cref="InputException">The folder cannot be written, or another program holds one of its files.</exception>
    public static void CheckFolder(string folder) => new ResultFolder(folder).CheckWritable();

    /// <summary>Saves a result that is in one folder in another, by the same rules as when it was first saved.</summary>
    /// <exception cref="InputException">The first is not a whole result, or the second cannot be written.</exception>
    public static void Copy(string result, string folder, CancellationToken cancellation = default) =>
        new ResultFolder(folder).Write(Manifest.ReadResult(result), cancellation);

    /// <summary>Loads the code that draws figures. On a spare thread, this shortens a program that saves one result.</summary>
    public static void WarmUp() => SvgFigure.WarmUp();
}
