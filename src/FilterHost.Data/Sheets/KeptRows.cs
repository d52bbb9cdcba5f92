namespace FilterHost.Data.Sheets;

/// <summary>Rows that are made when they are first gone through, and then kept. A table is gone through several times.</summary>
internal static class KeptRows
{
    public static IEnumerable<TextRow> Of(Func<List<TextRow>> make) => Through(new Lazy<List<TextRow>>(make));

    private static IEnumerable<TextRow> Through(Lazy<List<TextRow>> rows)
    {
        foreach (TextRow row in rows.Value)
            yield return row;
    }
}
