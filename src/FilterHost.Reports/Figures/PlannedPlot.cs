namespace FilterHost.Reports.Figures;

/// <summary>A plot that is made only if its page has room for it.</summary>
/// <param name="Place">That of its quantity among the estimates.</param>
/// <param name="Make">Makes it.</param>
internal sealed record PlannedPlot(int Place, Func<Plot> Make);
