using System.IO.Compression;
using FilterHost.Data.Files;
using FilterHost.Data.Sheets;

namespace FilterHost.Data.Workbooks;

/// <summary>Excel workbooks. Cells become the text that a CSV file would hold, so that one reader serves both.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 1L << 30;
    private const long MostCells = 200_000_000;
    private const int MostCellsKept = 300_000;
    private const int MostSheetsKept = 10;

    public static bool Is(InputFile file) => file.Bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Sheets(InputFile file) =>
        Explained(file, () => StoredSheets(file).Select((sheet, index) => ToSheet(file, sheet, index)).ToList());

    private static IEnumerable<StoredSheet> StoredSheets(InputFile file)
    {
        bool isZipped = file.Bytes[0] == 'P';
        if (!isZipped)
            return BinaryBook.Sheets(file);
        CheckUnpackedSize(file);
        return XlsxBook.Open(file)?.Sheets() ?? BinaryBook.Sheets(file);
    }

    private static Sheet ToSheet(InputFile file, StoredSheet stored, int index)
    {
        if (stored.Cells > MostCells)
            throw new InputException(
                $"The sheet '{stored.Name}' spans more than the limit of {MostCells:N0} cells.",
                new(file.Path),
                "Delete its stray cells."
            );
        IEnumerable<TextRow> rows = ExplainedRows(file, MergedCells.Spread(stored.Rows, stored.Merges));
        bool isSmall = stored.Cells <= MostCellsKept && index < MostSheetsKept;
        return new Sheet(file.Path, stored.Name, isSmall ? KeptRows.Of(() => [.. rows]) : rows)
        {
            IsHidden = stored.IsHidden,
            HidesColumn = column => stored.HiddenColumns.Any(range => range.First <= column && column <= range.Last),
        };
    }

    /// <summary>The runtime never unpacks an entry beyond the size that it declares.</summary>
    private static void CheckUnpackedSize(InputFile file)
    {
        using var archive = new ZipArchive(new MemoryStream(file.Bytes, writable: false));
        double size = archive.Entries.Sum(entry => (double)entry.Length);
        if (size > MostUnpackedBytes || size > Math.Max(64 << 20, 200.0 * file.Bytes.Length))
            throw new InputException(
                "The workbook unpacks to more than the limit of 1 GB, or of 200 times its size.",
                new(file.Path),
                "Save the table as CSV."
            );
    }

    private static IEnumerable<TextRow> ExplainedRows(InputFile file, IEnumerable<TextRow> rows)
    {
        using IEnumerator<TextRow> source = rows.GetEnumerator();
        while (Explained(file, source.MoveNext))
            yield return source.Current;
    }

    private static T Explained<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"This is not a workbook that can be read: {error.Message.TrimEnd('.')}.",
                new(file.Path),
                "Save it again as .xlsx without a password, or as CSV."
            );
        }
    }
}
