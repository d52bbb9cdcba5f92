using System.Buffers;
using System.Globalization;

namespace FilterHost.Data.Writing;

/// <summary>
/// Writes CSV whose numbers read back exactly in any locale, and whose text no spreadsheet takes for a formula.
/// </summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");
    private readonly char[] lastDigits = new char[32];
    private bool isFirstCell = true;
    private double lastNumber = double.NaN;
    private int lastLength;

    /// <summary>NaN is an empty cell, and a censored reading is written as in &lt;0.1.</summary>
    public void Write(double number)
    {
        Separate();
        if (Censored.Is(number))
            output.Write(Censored.Text(number));
        if (double.IsNaN(number))
            return;
        if (double.IsInfinity(number))
        {
            output.Write(number > 0 ? "INF" : "-INF");
            return;
        }
        if (number == 0)
        {
            output.Write('0');
            return;
        }

        // What is known exactly comes three times, as its value and as the ends of its interval.
        if (number != lastNumber)
            number.TryFormat(lastDigits, out lastLength, default, CultureInfo.InvariantCulture);
        lastNumber = number;
        output.Write(lastDigits, 0, lastLength);
    }

    public void Write(string text)
    {
        Separate();
        bool isFormula =
            text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        if (isFormula)
            text = "'" + text;
        if (text.AsSpan().ContainsAny(NeedQuotes))
            text = '"' + text.Replace("\"", "\"\"", StringComparison.Ordinal) + '"';
        output.Write(text);
    }

    public void WriteRow(IEnumerable<string> texts)
    {
        foreach (string text in texts)
            Write(text);
        EndRow();
    }

    public void EndRow()
    {
        output.Write('\n');
        isFirstCell = true;
    }

    private void Separate()
    {
        if (!isFirstCell)
            output.Write(',');
        isFirstCell = false;
    }
}
