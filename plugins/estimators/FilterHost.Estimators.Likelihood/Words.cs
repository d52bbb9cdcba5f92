namespace FilterHost.Estimators.Likelihood;

internal static class Words
{
    private const int MostItems = 8;

    /// <summary>"a, b and c", cut short if there are many.</summary>
    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [var only] => only,
        { Length: > MostItems + 1 } all => $"{string.Join(", ", all[..MostItems])} and {all.Length - MostItems} more",
        var all => $"{string.Join(", ", all[..^1])} and {all[^1]}",
    };
}
