using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace FilterHost.Data;

/// <summary>Excel workbooks. Cells become the text that a CSV file would hold, so that one reader serves both.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 1L << 30, MostCells = 200_000_000;
    private const int MostCellsKept = 300_000, MostSheetsKept = 10;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool Is(InputFile file) => file.Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Sheets(InputFile file) => Explained(file, () =>
    {
        if (file.Bytes[0] == 'P') CheckUnpackedSize(file);
        using IExcelDataReader reader = Open(file);
        var sheets = new List<Sheet>();
        do
        {
            if ((long)reader.RowCount * reader.FieldCount > MostCells)
                throw new InputException($"The sheet '{reader.Name}' spans more than the limit of {MostCells:N0} cells.",
                    new(file.Path), "Delete its stray cells.");
            IEnumerable<TextRow> rows = Rows(file, sheets.Count);
            bool isSmall = (long)reader.RowCount * reader.FieldCount <= MostCellsKept && sheets.Count < MostSheetsKept;
            sheets.Add(new Sheet(file.Path, reader.Name, isSmall ? Kept(new(() => [.. rows])) : rows));
        }
        while (reader.NextResult());
        return sheets;
    });

    private static IExcelDataReader Open(InputFile file) =>
        ExcelReaderFactory.CreateReader(new MemoryStream(file.Bytes, writable: false));

    /// <summary>The runtime never unpacks an entry beyond the size that it declares.</summary>
    private static void CheckUnpackedSize(InputFile file)
    {
        using var archive = new ZipArchive(new MemoryStream(file.Bytes, writable: false));
        double size = archive.Entries.Sum(entry => (double)entry.Length);
        if (size > MostUnpackedBytes || size > Math.Max(64 << 20, 200.0 * file.Bytes.Length))
            throw new InputException("The workbook unpacks to more than the limit of 1 GB, or of 200 times its size.",
                new(file.Path), "Save the table as CSV.");
    }

    /// <summary>A table is gone through several times, and unpacking it is slow.</summary>
    private static IEnumerable<TextRow> Kept(Lazy<TextRow[]> rows)
    {
        foreach (TextRow row in rows.Value) yield return row;
    }

    private static IEnumerable<TextRow> Rows(InputFile file, int sheet)
    {
        using IExcelDataReader reader = Open(file);
        for (int i = 0; i < sheet; i++) reader.NextResult();
        for (int line = 1; Explained(file, () => reader.Read() ? Cells(reader) : null) is { } cells; line++)
            yield return new TextRow(line, cells);
    }

    private static string[] Cells(IExcelDataReader reader) =>
        [.. Enumerable.Range(0, reader.FieldCount).Select(i => reader.GetValue(i) switch
    {
        // A time of day is a day fraction, and so a date at the very start of Excel's calendar.
        DateTime { Year: <= 1900 } early => Clock(early - new DateTime(1899, 12, 31)),
        DateTime date => date.ToString("yyyy-MM-ddTHH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan span => Clock(span),
        double number => number.ToString("R", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture)?.Trim() ?? "",
    })];

    private static string Clock(TimeSpan span) =>
        string.Create(CultureInfo.InvariantCulture,
            $"{(span.Ticks < 0 ? "-" : "")}{(long)span.Duration().TotalHours}:{span:mm\\:ss\\.fff}");

    private static T Explained<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"This is not a workbook that can be read: {error.Message.TrimEnd('.')}.", new(file.Path),
                "Save it again as .xlsx without a password, or as CSV.");
        }
    }
}
