namespace FilterHost.Contracts;

/// <summary>
/// A computation cannot go on. The message names the time, the species or reaction, the values and a remedy;
/// <see cref="IProblem.Failure"/> writes one. The console prints it and exits with 1.
/// </summary>
public sealed class ComputationException(string message, Exception? inner = null) : Exception(message, inner);
