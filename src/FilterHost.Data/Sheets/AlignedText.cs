using System.Text.RegularExpressions;

namespace FilterHost.Data;

/// <summary>Columns that spaces separate. In a row with a gap, each value goes under the heading that is nearest.</summary>
internal static partial class AlignedText
{
    public static IEnumerable<TextRow> Rows(IEnumerable<string> lines)
    {
        Match[] headings = [];
        foreach ((int index, (string line, string next)) in lines.Zip(lines.Skip(1).Append("")).Index())
        {
            Match[] words =
                [.. Word().Matches(line).SkipWhile(word => word.Value == "#" && Word().Count(line) == Word().Count(next) + 1)];
            if (words.Length > 1 && !words.Any(word => NumberCell.LooksLikeValue(word.Value)) && !line.All("-=+| ".Contains))
            {
                // Headings may hold single spaces, if wider gaps separate them.
                if (words.Length > Word().Count(next) && Phrase().Count(line) == Word().Count(next))
                    words = Phrase().Matches(line).ToArray();
                headings = words;
            }
            yield return new TextRow(index + 1, Placed(words, headings) ?? Array.ConvertAll(words, word => word.Value.Trim('"')));
        }
    }

    private static string[]? Placed(Match[] words, Match[] headings)
    {
        if (words.Length >= headings.Length || headings.Length > 1000) return null;
        string[] cells = [.. headings.Select(_ => "")];
        foreach (Match word in words)
        {
            int nearest = headings.Index().MinBy(heading =>
                Math.Min(Math.Abs(heading.Item.Index - word.Index),
                    Math.Abs(heading.Item.Index + heading.Item.Length - word.Index - word.Length))).Index;
            if (cells[nearest] != "") return null;
            cells[nearest] = word.Value;
        }
        return cells;
    }

    /// <summary>Quoted text, a date with its time, or a word with the bracketed unit that follows it.</summary>
    [GeneratedRegex("""
        "[^"]{0,200}"|\d{4}-\d\d-\d\d \d\d:\S+|\S+( [\[(][^\])]{0,20}[\])])?
        """)]
    private static partial Regex Word();

    [GeneratedRegex(@"\S+( \S+)*")]
    private static partial Regex Phrase();
}
