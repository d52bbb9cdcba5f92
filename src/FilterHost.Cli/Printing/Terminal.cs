using Spectre.Console;

namespace FilterHost.Cli.Printing;

/// <summary>
/// Standard output for results, and standard error for all else. Text is always printed as text, never read as markup.
/// In a pipe there is no colour and no wrapping.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter errors)
{
    public TextWriter Output => output;

    public TextWriter Errors => errors;

    public TextReader Input { get; init; } = TextReader.Null;

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public bool ShowsColours { get; init; } = true;

    private IAnsiConsole Screen => field ??= CreateScreen();

    public void Line(string text) => output.WriteLine(Words.Printable(text));

    public void Paragraph(string text) => Line(text + "\n");

    public void Error(string message) => errors.WriteLine($"error: {Words.Printable(message)}");

    public void Warning(string message) => errors.WriteLine($"warning: {Words.Printable(message)}");

    /// <summary>A word in the colour of its verdict, and then a sentence.</summary>
    public void Status(string word, Verdict verdict, string text)
    {
        if (!OutputIsScreen)
        {
            Line($"{word, -4}  {text}");
            return;
        }
        Color colour = verdict switch
        {
            Verdict.Pass => Color.Green,
            Verdict.Warn => Color.Yellow,
            Verdict.Fail => Color.Red,
            _ => Color.Grey,
        };
        var grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn();
        Screen.Write(grid.AddRow(new Text(word.PadRight(4), new Style(colour)), new Text(Words.Printable(text))));
    }

    /// <summary>Aligned columns, with numbers to the right, and then an empty line.</summary>
    public void Table(IReadOnlyList<string[]> rows, bool hasHeader = true)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, OnOneLine))];
        bool[] isNumeric = new TextTable(cells).FindNumericColumns();
        if (OutputIsScreen)
            DrawTable(cells, isNumeric, hasHeader);
        else
            WriteTable(cells, isNumeric);
        output.WriteLine();
    }

    private static string OnOneLine(string cell) => Words.Printable(cell).Replace('\n', ' ');

    private void DrawTable(string[][] cells, bool[] isNumeric, bool hasHeader)
    {
        var grid = new Grid();
        foreach ((int i, bool numeric) in isNumeric.Index())
            grid.AddColumn(new GridColumn { Alignment = numeric ? Justify.Right : Justify.Left, NoWrap = numeric || i == 0 });
        foreach ((int i, string[] row) in cells.Index())
        {
            Style style = i == 0 && hasHeader ? new Style(decoration: Decoration.Bold) : Style.Plain;
            grid.AddRow([.. row.Select(cell => new Text(cell, style))]);
        }
        Screen.Write(grid);
    }

    private void WriteTable(string[][] cells, bool[] isNumeric)
    {
        const int WidestPadding = 60;
        var widths = new int[isNumeric.Length];
        for (int i = 0; i < widths.Length; i++)
            widths[i] = Math.Min(WidestPadding, cells.Max(row => row[i].Length));
        foreach (string[] row in cells)
        {
            IEnumerable<string> padded = row.Select(
                (cell, i) => isNumeric[i] ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i])
            );
            output.WriteLine(string.Join("  ", padded).TrimEnd());
        }
    }

    private IAnsiConsole CreateScreen()
    {
        bool isPlain =
            !ShowsColours
            || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
            || Environment.GetEnvironmentVariable("TERM") == "dumb";
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(output),
            Ansi = isPlain ? AnsiSupport.No : AnsiSupport.Yes,
            ColorSystem = isPlain ? ColorSystemSupport.NoColors : ColorSystemSupport.Standard,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        };
        IAnsiConsole screen = AnsiConsole.Create(settings);
        screen.Profile.Width = Console.WindowWidth >= 40 ? Console.WindowWidth : 100;
        return screen;
    }
}
