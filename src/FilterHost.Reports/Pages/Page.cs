using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FilterHost.Reports.Figures;
using FilterHost.Reports.Folders;
using FilterHost.Reports.Text;

namespace FilterHost.Reports.Pages;

/// <summary>
/// A self-contained HTML page. All text passes through here and is escaped, so nothing from a user's file becomes markup.
/// </summary>
internal sealed partial class Page(string title)
{
    // Enough for any ordinary report; beyond it, figures are left out and the page says so.
    private const int MostFigureCharacters = 2_200_000;

    private readonly StringBuilder body = new();
    private readonly FigureFiles figures = new();
    private bool hasNotedThinning;

    public IEnumerable<ResultFile> FigureFiles => figures.Files();

    public void Heading(string text) => Element("h2", text);

    public void Paragraph(string text) => Element("p", text);

    public void Note(string text) => Element("p", text, "note");

    /// <summary>The sentence that opens the page.</summary>
    public void Verdict(VerdictSentence verdict)
    {
        string style = Wording.Verdict(verdict.Level).Replace(' ', '-');
        body.Append(CultureInfo.InvariantCulture, $"<p class=\"verdict {style}\">{Prose(verdict.Text)}</p>\n");
    }

    public void Finding(string name, Finding finding)
    {
        string word = Wording.Verdict(finding.Verdict);
        string content = $"<strong>{Markup.Escape(name)}: {word}.</strong> {Prose(finding.Message)}";
        body.Append(CultureInfo.InvariantCulture, $"<p class=\"finding {word}\">{content}</p>\n");
    }

    public void List(IEnumerable<string> items)
    {
        body.Append("<ul>\n");
        foreach (string item in items)
            body.Append(CultureInfo.InvariantCulture, $"<li>{Prose(item)}</li>\n");
        body.Append("</ul>\n");
    }

    /// <summary>A table whose first row is its header. Columns of numbers are set to the right.</summary>
    public void Table(IReadOnlyList<string[]> rows)
    {
        bool[] isNumeric = Columns.AreNumeric(rows);
        body.Append("<div class=\"scroll\"><table>\n");
        foreach ((int index, string[] row) in rows.Index())
        {
            body.Append("<tr>");
            for (int i = 0; i < row.Length; i++)
                Element(index == 0 ? "th" : "td", row[i], isNumeric[i] ? "number" : null);
            body.Append("</tr>\n");
        }
        body.Append("</table></div>\n");
    }

    public void Code(string text) => Element("pre", text);

    /// <summary>Content that can be folded away, and as a rule is until the reader asks for it.</summary>
    public void Details(string summary, Action content, bool isOpen = false)
    {
        body.Append(isOpen ? "<details open>" : "<details>");
        Element("summary", summary);
        content();
        body.Append("</details>\n");
    }

    /// <summary>A heading with its figures, if there are any.</summary>
    public void Section(string heading, IReadOnlyList<Plot> plots, FigureSize? size = null, FigureKind kind = FigureKind.Other)
    {
        const int MostFigures = 30;
        if (plots.Count == 0)
            return;
        Heading(heading);
        Figures(plots, MostFigures, size ?? FigureSize.Small, kind);
    }

    /// <summary>Draws the plots in a grid, and saves each as a file.</summary>
    public void Figures(IReadOnlyList<Plot> plots, int most, FigureSize size, FigureKind kind = FigureKind.Other) =>
        Figures([.. plots.Select(plot => new PlannedPlot(0, () => plot))], most, size, kind);

    /// <summary>The same for plots that are made only if there is room for them.</summary>
    public void Figures(IReadOnlyList<PlannedPlot> plots, int most, FigureSize size, FigureKind kind)
    {
        int drawn = 0;
        bool isThinned = false;
        body.Append(CultureInfo.InvariantCulture, $"<div class=\"{size.Style}\">\n");
        while (drawn < Math.Min(most, plots.Count) && figures.Characters < MostFigureCharacters)
        {
            Plot plot = plots[drawn].Make();
            string svg = SvgFigure.Draw(plot, $"f{figures.Count + 1}", size);
            figures.Add(plot.Title, svg, kind, plots[drawn].Place);
            Figure(plot.Title, svg);
            isThinned |= Thinning.Applies(plot);
            drawn++;
        }
        body.Append("</div>\n");
        if (drawn < plots.Count)
            Note($"{plots.Count - drawn} more figures are left out, to keep the page small. The CSV files hold everything.");
        if (isThinned && !hasNotedThinning)
            Note("Long series are thinned for drawing; each stretch keeps its highest and lowest point.");
        hasNotedThinning |= isThinned;
    }

    /// <summary>A figure that is drawn already, with its text escaped. It keeps its own width, if the page has room.</summary>
    public void Drawing(string name, string svg)
    {
        figures.Add(name, svg);
        body.Append("<figure>").Append(svg).Append("</figure>\n");
    }

    /// <summary>Several such figures with captions, side by side where they fit.</summary>
    public void Drawings(IEnumerable<(string Caption, string Svg)> drawings)
    {
        body.Append("<div class=\"drawings\">\n");
        foreach ((string caption, string svg) in drawings)
        {
            figures.Add(caption, svg);
            Figure(caption, svg);
        }
        body.Append("</div>\n");
    }

    public void WriteTo(TextWriter writer)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        writer.Write(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Markup.Escape(title)} · FilterHost</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <h1>{Markup.Escape(title)}</h1>
            {body}</body>
            </html>

            """
        );
    }

    /// <summary>A message, with what it has between backticks set as code.</summary>
    private static string Prose(string message) => Backticks().Replace(Markup.Escape(message), "<code>$1</code>");

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Backticks();

    private void Figure(string caption, string svg)
    {
        body.Append("<figure>");
        Element("figcaption", caption);
        body.Append(svg).Append("</figure>\n");
    }

    private void Element(string tag, string text, string? style = null)
    {
        string attributes = style is null ? "" : $" class=\"{style}\"";
        body.Append(CultureInfo.InvariantCulture, $"<{tag}{attributes}>{Markup.Escape(text)}</{tag}>");
        if (tag is not ("td" or "th"))
            body.Append('\n');
    }
}
