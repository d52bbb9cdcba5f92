using OxyPlot;

namespace FilterHost.Reports.Figures;

#pragma warning disable CS0618 // The PDF context is obsolete for drawing, yet the library measures text only through a context.

/// <summary>About how wide a browser sets text in Helvetica or Arial. The library's own measure is far too narrow.</summary>
internal sealed class SansSerifMetrics() : PdfRenderContext(1, 1, OxyColors.White)
{
    public static double Width(string text, double fontSize) => fontSize * text.Sum(WidthOf);

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(Width(text, fontSize) + 2, 1.15 * fontSize);

    /// <summary>In units of the font's size, and rather too wide than too narrow.</summary>
    private static double WidthOf(char letter) =>
        letter switch
        {
            'i' or 'j' or 'l' or 'f' or 't' or 'I' or ' ' or '.' or ',' or ':' or '/' or '\'' => 0.28,
            'r' or '(' or ')' or '-' => 0.34,
            'm' or 'w' or 'M' or 'W' or '%' or >= '\u2E80' => 0.95,
            _ => char.IsUpper(letter) ? 0.74 : 0.57,
        };
}
