namespace FilterHost.Diagnostics.Enzymes;

/// <summary>One enzyme and something that binds to it.</summary>
internal record BindingOptions : PartOptions
{
    [Option("The total enzyme, as a name or a formula.")]
    public Expr Enzyme { get; init; } = Expr.Symbol("E0");

    [Option("The substrate. Its value at the start is used.")]
    public Expr Substrate { get; init; } = Expr.Symbol("S");

    [Option("The Michaelis constant.")]
    public Expr Km { get; init; } = Expr.Symbol("Km");
}

internal sealed record QssaOptions : BindingOptions
{
    [Option("Further bindings to check: another enzyme, or an inhibitor as `substrate` with its Ki as `km`.")]
    public IReadOnlyList<BindingOptions> Further { get; init; } = [];

    [Option("The rate constant of binding, which gives the length of the first transient.")]
    public Expr? BindingRate { get; init; }

    [Option("The largest criterion that passes.", Positive = true)]
    public double Limit { get; init; } = 0.1;
}
