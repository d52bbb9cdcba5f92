using System.Globalization;
using System.Text.RegularExpressions;

namespace FilterHost.Data.Cells;

/// <summary>What separates the whole part of a number from its fraction.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>The ways in which a number, or the lack of one, is written.</summary>
internal static partial class NumberCell
{
    private static readonly HashSet<string> MissingMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "",
        "NA",
        "N/A",
        "N.A.",
        "NaN",
        "null",
        "none",
        "nil",
        "missing",
        "-",
        "--",
        "---",
        "–",
        "—",
        ".",
        "<NA>",
        "\\N",
        "#N/A",
        "#NA",
        "#NV",
    };

    private static readonly HashSet<string> FailureMarks = new(StringComparer.OrdinalIgnoreCase)
    {
        "#DIV/0!",
        "#VALUE!",
        "#NUM!",
        "#REF!",
        "#NAME?",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#GETTING_DATA",
        "#ERROR!",
        "#WERT!",
        "#ZAHL!",
        "#BEZUG!",
        "Invalid",
        "NoCalc",
    };

    public static bool IsMissing(string text) => MissingMarks.Contains(text) || IsFailure(text);

    /// <summary>A reading that is missing because a spreadsheet or an instrument could not work it out.</summary>
    public static bool IsFailure(string text) => FailureMarks.Contains(text) || (text != "" && text.AsSpan().Trim('?').IsEmpty);

    /// <summary>A reading beyond the instrument's range, such as &lt;0.1, ND or OVRFLW.</summary>
    public static bool IsCensored(string text) => Censored().IsMatch(text);

    public static bool LooksLikeValue(string text) =>
        text != ""
        && (
            Number(text, DecimalMark.Point) is not null
            || IsMissing(text)
            || Number(text, DecimalMark.Comma) is not null
            || IsCensored(text)
            || TimeCell.IsClockOrDate(text)
            || TimeCell.WithUnit(text, DecimalMark.Point) is not null
        );

    /// <summary>A finite number, with any grouping of its thousands; otherwise null.</summary>
    public static double? Number(string text, DecimalMark mark)
    {
        if (mark == DecimalMark.Point && Plain(text) is { } plain)
            return plain;
        if (text.Length > 60)
            return null;
        string tidy = text.TrimStart('\'').Replace('−', '-').Replace('\u00a0', ' ').Replace('\u202f', ' ').Replace('’', '\'');
        if (mark == DecimalMark.Comma)
            tidy = tidy.Replace('.', '\0').Replace(',', '.').Replace('\0', ','); // swaps the two marks
        if (Grouped().IsMatch(tidy))
            tidy = string.Concat(tidy.Where(c => c is not (',' or ' ' or '\'')));
        return Plain(tidy);
    }

    /// <summary>The number with a decimal point, or else with a decimal comma; null if it is neither.</summary>
    public static double? WithEitherMark(string text) => Number(text, DecimalMark.Point) ?? Number(text, DecimalMark.Comma);

    /// <summary>
    /// The mark that the text proves; null if it reads as a number with both marks, as 1,234 does, or with neither.
    /// </summary>
    public static DecimalMark? MarkOf(string text) =>
        (Number(text, DecimalMark.Point), Number(text, DecimalMark.Comma)) switch
        {
            (not null, null) => DecimalMark.Point,
            (null, not null) => DecimalMark.Comma,
            _ => null,
        };

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(
        """
            ^( [<>≤≥]=?\ ?([-+]?[\d.,]+(e[-+]?\d+)?|min|max)
             | ([<>≤≥]=?\ ?|below\ |above\ )?([LU]?LO[DQ]|M?DL|detection(\ limit)?)
             | OVRFLW | OVER(FLOW)? | UNDER(FLOW)? | OVF | \#?SAT(URATED)? | BLQ | BQL | BL?LO[DQ] | BLD | ALQ | B\.?D\.?L\.?
             | N[./]?\ ?[DQ]\.? | N\.\ ?N\.? | (not|non)[-\ ]?(detect(ed|able)?|quantifi(ed|able)) | undetect(ed|able) | undetermined
             | [-+]?INF(INITY)? | \*{3,} | \#{3,} )$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Censored();
}
