using FilterHost.Reports.Folders;

namespace FilterHost.Reports.Pages;

/// <summary>What a figure shows. Its file is numbered in this order, so that its name does not depend on the page's.</summary>
internal enum FigureKind
{
    Search,
    AcrossSeries,
    Readings,
    Estimate,
    Density,
    Diagnostic,
    Other,
    Endpoints,
}

/// <summary>A page's figures, each as a file of its own.</summary>
internal sealed class FigureFiles
{
    private readonly List<(FigureKind Kind, int Place, string Name, string Svg)> figures = [];

    public int Count => figures.Count;

    public int Characters { get; private set; }

    /// <param name="title">Its caption.</param>
    /// <param name="svg">The drawing.</param>
    /// <param name="kind">What it shows.</param>
    /// <param name="place">Its place among those of its kind. Equals keep the order of the page.</param>
    public void Add(string title, string svg, FigureKind kind = FigureKind.Other, int place = 0)
    {
        // A quantity's file is named for its symbol, without the longer name that follows in brackets.
        int bracket = title.IndexOf(" (", StringComparison.Ordinal);
        bool isOfQuantity =
            kind is FigureKind.Estimate or FigureKind.Density || (kind == FigureKind.Readings && !title.Contains(':'));
        figures.Add((kind, place, FileName(isOfQuantity && bracket > 0 ? title[..bracket] : title), svg));
        Characters += svg.Length;
    }

    public IEnumerable<ResultFile> Files() =>
        figures
            .OrderBy(figure => (figure.Kind, figure.Place))
            .Select((figure, i) => ResultFile.Text($"figures/{i + 1:00}-{figure.Name}.svg", writer => writer.Write(figure.Svg)));

    private static string FileName(string title)
    {
        string plain = string.Concat(title.Take(40).Select(c => char.IsAsciiLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        return string.Join('-', plain.Split(' ', StringSplitOptions.RemoveEmptyEntries));
    }
}
