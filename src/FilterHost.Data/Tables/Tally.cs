namespace FilterHost.Data.Tables;

/// <summary>Counts cells or rows of one kind, and keeps the first as an example.</summary>
internal sealed class Tally
{
    private const int MostListed = 5;
    private readonly List<int> lines = [];

    public int Count { get; private set; }

    public string Text { get; private set; } = "";

    public int Line => lines[0];

    /// <summary>Such as "line 4" or "lines 4, 9".</summary>
    public string Lines => (Count == 1 ? "line " : "lines ") + Listed(lines.Select(line => $"{line}"), Count);

    /// <summary>The first few, and how many more there are.</summary>
    public static string Listed(IReadOnlyCollection<string> items) => Listed(items, items.Count);

    private static string Listed(IEnumerable<string> items, int count) =>
        string.Join(", ", items.Take(MostListed)) + (count > MostListed ? $" and {count - MostListed} more" : "");

    public void Add(string text, int line)
    {
        if (Count == 0)
            Text = text;
        Count++;
        if (lines.Count < MostListed)
            lines.Add(line);
    }
}
