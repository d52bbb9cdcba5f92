using System.Text;
using FilterHost.Data.Cells;
using FilterHost.Data.Files;
using FilterHost.Data.Readers;
using FilterHost.Data.Reading;
using FilterHost.Data.Sheets;
using FilterHost.Data.Tables;
using FilterHost.Data.TextFiles;
using FilterHost.Experiments.Resolving;

namespace FilterHost.Conformance.Suites;

/// <summary>A reader, on its own example: whole, saved in other ways, and damaged.</summary>
internal sealed class ReaderSuite(Workbench bench, PartInfo part) : Suite(bench, part)
{
    private const string Marker = "12345.678";

    public override IEnumerable<Promise> Promises =>
        [
            new(
                "example",
                "Its example gives the table that it says, the same each time.",
                "a row or a column out by one, or state kept between files",
                CheckExample
            ),
            new("columns", "Each column has a name of its own.", "a heading that is empty or repeated", CheckColumns),
            new(
                "foreign-text",
                "It claims no plain table, and no file of another kind.",
                "Read goes by too little of the layout",
                CheckForeignText
            ),
            new(
                "resaved-files",
                "It reads the same after a spreadsheet has padded the rows with empty cells, or added blank lines at the end.",
                "counting a row's cells, or testing for a blank row by its length",
                CheckResaved
            ),
            new(
                "cell-lines",
                "Each reading says which line of the file it is from.",
                "making new cells in place of handing on the sheet's own",
                () => CheckReplacedReading(Marker)
            ),
            new(
                "missing-readings",
                "A missing or censored reading is handed on in its place.",
                "parsing numbers, which is the host's work, or ending the table at a cell that is no number",
                () => CheckReplacedReading("NA", "OVRFLW")
            ),
            new(
                "damaged-files",
                "A damaged file gives tables, none, or an error that says where.",
                "an index or a parse without a check",
                CheckDamage
            ),
        ];

    private ReaderPlugin Reader => field ??= Readers.Plugin(Part, null, Bench.Parts);

    private string Example => Reader.Instance.Value.Example;

    private static Sheet SheetOf(string text) => DataFile.Sheets(new InputFile("example.txt", Encoding.UTF8.GetBytes(text)))[0];

    /// <summary>A number or a time may be written in another way, as 0,50 and 0.5 are.</summary>
    private static bool AreAlike(string expected, string actual) =>
        expected == actual || (TimeCell.Roughly(expected) is { } size && size == TimeCell.Roughly(actual));

    private static void ExpectRows(TextRow[] expected, FoundTable table, string when)
    {
        TextRow[] actual = RowsOf(table);
        Expect.That(expected.Length == actual.Length, $"{expected.Length - 1} rows {when}", actual.Length - 1);
        for (int row = 0; row < actual.Length; row++)
        {
            for (int column = 0; column < Math.Max(expected[row].Cells.Length, table.Headings.Length); column++)
            {
                string wanted = expected[row][column];
                string place = row == 0 ? $"as heading {column + 1}" : $"in row {row}, column {column + 1}";
                Expect.That(AreAlike(wanted, actual[row][column]), $"'{wanted}' {place} {when}", $"'{actual[row][column]}'");
            }
        }
    }

    private static TextRow[] RowsOf(FoundTable table) => [table.Header, .. table.Rows];

    /// <summary>The example, split as the host would split it for this reader.</summary>
    private Sheet ExampleSheet()
    {
        Sheet sheet = SheetOf(Example);
        return sheet.OtherSplits.Prepend(sheet).FirstOrDefault(split => Reader.Scan(split, null).Count > 0, sheet);
    }

    private FoundTable FirstTable(Sheet sheet, string when)
    {
        List<FoundTable> tables = Reader.Scan(sheet, timeName: null);
        Expect.That(tables.Count > 0, $"a table {when}", "none");
        return tables[0];
    }

    private void CheckExample()
    {
        string[] lines = Reader.Instance.Value.ExampleAsCsv.ReplaceLineEndings("\n").Split('\n');
        TextRow[] expected = [.. DelimitedText.Rows(lines, ',').Where(row => !row.IsBlank)];
        Expect.That(expected.Length > 2, "a header and at least two rows in ExampleAsCsv", $"{expected.Length} line(s)");
        foreach (string when in (string[])["from the example", "from a second reading"])
            ExpectRows(expected, FirstTable(ExampleSheet(), when), when);
        foreach (TextRow row in expected.Skip(1))
            Expect.That(row.HasTime(0), "a time in the first column", $"'{row[0]}'");
    }

    private void CheckColumns()
    {
        string[] names = FirstTable(ExampleSheet(), "from the example").Headings;
        Expect.That(!names.Contains("") && names.Distinct().Count() == names.Length, "distinct names", string.Join(", ", names));
    }

    private void CheckForeignText()
    {
        string[] texts =
        [
            "",
            "time,y\n0,1\n1,2\n2,4\n",
            "Time [s]\tA1\tA2\n0\t0.1\t0.2\n60\t0.2\t0.3\n120\t0.3\t0.5\n",
            "model: decay.ant\ndata: data.csv\n",
            "Dear colleague,\n\nthe plate was read at 37 C, as agreed.\n",
        ];
        foreach (string text in texts)
            Expect.That(Reader.Scan(SheetOf(text), null).Count == 0, "no table", $"one from '{text.ReplaceLineEndings("\\n")}'");
    }

    private void CheckResaved()
    {
        Sheet sheet = ExampleSheet();
        TextRow[] expected = RowsOf(FirstTable(sheet, "from the example"));
        TextRow[] rows = [.. sheet.Rows];
        int width = rows.Max(row => row.Cells.Length) + 2;
        TextRow[] longer = [.. rows, new(rows[^1].Line + 1, [""]), new(rows[^1].Line + 2, [""])];
        TextRow[] padded = Array.ConvertAll(longer, row =>
            row with
            {
                Cells = [.. Enumerable.Range(0, width).Select(i => row[i])],
            }
        );
        foreach (
            (TextRow[] changed, string when) in new[] { (longer, "with blank lines at the end"), (padded, "from padded rows") }
        )
            ExpectRows(expected, FirstTable(sheet with { Rows = changed }, when), when);
    }

    /// <summary>Replaces the last reading that the example holds only once, and expects that one change in the table.</summary>
    private void CheckReplacedReading(params string[] replacements)
    {
        Sheet sheet = ExampleSheet();
        TextRow[] table = RowsOf(FirstTable(sheet, "from the example"));
        Dictionary<string, int> counts = sheet.Rows.SelectMany(row => row.Cells).CountBy(text => text).ToDictionary();
        IEnumerable<string> readings = table.Skip(1).SelectMany(row => row.Cells.Skip(1));
        string? reading = readings.LastOrDefault(text => NumberCell.LooksLikeValue(text) && counts.GetValueOrDefault(text) == 1);
        Expect.SkipIf(reading is null, "The table has no reading that stands just once, and as it is, in the example.");
        int line = sheet.Rows.First(row => row.Cells.Contains(reading)).Line;

        foreach (string replacement in replacements)
        {
            string when = $"with '{replacement}' in place of '{reading}'";
            FoundTable changed = FirstTable(sheet with { Rows = Replaced(sheet.Rows) }, when);
            ExpectRows([.. Replaced(table)], changed, when);
            foreach (TextRow row in changed.Rows.Where(row => row.Cells.Contains(Marker)))
            {
                int given = row.LineOf(Array.IndexOf(row.Cells, Marker));
                Expect.That(given == line, $"line {line} for the reading '{reading}'", $"line {given}");
            }

            IEnumerable<TextRow> Replaced(IEnumerable<TextRow> rows) =>
                rows.Select(row =>
                    row with
                    {
                        Cells = Array.ConvertAll(row.Cells, text => text == reading ? replacement : text),
                    }
                );
        }
    }

    private void CheckDamage()
    {
        foreach ((string text, int at) in TextDamage.CopiesOf(Example))
            TextDamage.ExpectSurvived(at, () => Reader.Scan(SheetOf(text), null).ForEach(table => RowsOf(table)));
    }
}
