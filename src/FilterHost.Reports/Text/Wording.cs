using System.Globalization;

namespace FilterHost.Reports.Text;

/// <summary>How numbers and verdicts read, in the report and on the console alike.</summary>
internal static class Wording
{
    public static string Verdict(Verdict verdict) =>
        verdict == Contracts.Verdict.NotApplicable ? "not applicable" : verdict.ToString().ToLowerInvariant();

    public static string Quantity(StateEntry? entry) =>
        entry switch
        {
            null => "derived",
            { Role: StateRole.Species } => entry.IsConcentration ? "concentration" : "amount",
            { Role: StateRole.Parameter } => "parameter",
            _ => "variable",
        };

    /// <summary>A number to some significant digits, with an exponent only where zeros would hide them.</summary>
    public static string Number(double? number, int digits = 4)
    {
        if (number is not { } value || double.IsNaN(value))
            return "";
        if (value == 0)
            return "0";
        if (double.IsInfinity(value))
            return value > 0 ? "inf" : "-inf";
        int exponent = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        if (exponent is < -4 or > 6)
            return value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture);
        int decimals = Math.Max(0, digits - 1 - exponent);
        return value.ToString($"0.{new string('#', decimals)}", CultureInfo.InvariantCulture);
    }

    public static string WithSd(Interval estimate)
    {
        string value = Number(estimate.Value, Digits(estimate.Value, estimate.Sd) - 1);
        return double.IsNaN(estimate.Sd) ? value : $"{value} ± {Number(estimate.Sd, 2)}";
    }

    public static string WithUnit(string name, string? unit) => unit is null ? name : $"{name} ({unit})";

    /// <summary>A name with the model's longer one beside it, if that says more.</summary>
    public static string WithDisplayName(string name, string? displayName)
    {
        const int Longest = 48;
        if (displayName is null || Letters(name).Contains(Letters(displayName), StringComparison.Ordinal))
            return name;

        // PEtab problems often give the same name again, in TeX.
        if (displayName.AsSpan().ContainsAny("{\\"))
            return name;
        string line = displayName.ReplaceLineEndings(" ").Trim();
        return $"{name} ({(line.Length > Longest ? line[..Longest] + "..." : line)})";

        static string Letters(string text) => string.Concat(text.ToUpperInvariant().Where(char.IsLetterOrDigit));
    }

    /// <summary>Text without the control characters that could steer a terminal or break a document.</summary>
    public static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => IsUnprintable(rune.Value) ? " " : rune.ToString()));

    private static bool IsUnprintable(int codePoint) =>
        codePoint is (< 32 and not '\n') or (>= 127 and < 160) or 0xFFFE or 0xFFFF;

    /// <summary>The significant digits that reach two places beyond the first digit of the sd.</summary>
    public static int Digits(double value, double sd)
    {
        if (!(sd > 0) || value == 0)
            return 5;
        int certainDigits = (int)Math.Floor(Math.Log10(Math.Abs(value) / sd));
        return Math.Clamp(certainDigits + 3, 3, 8);
    }
}
