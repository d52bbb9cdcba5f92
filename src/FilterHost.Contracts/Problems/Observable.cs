namespace FilterHost.Contracts;

/// <summary>One measured quantity.</summary>
/// <param name="Name">Its data column.</param>
/// <param name="Formula">Its expected value.</param>
public sealed record Observable(string Name, Expr Formula);
