namespace FilterHost.Contracts;

/// <summary>The process noise, with covariance Q = Additive + Σ max(w_j, 0) g_j g_j′ over the channels.</summary>
/// <param name="Channels">The noise that comes from separate sources: reactions, the model's terms, variances and drifts.</param>
/// <param name="Additive">The noise that the experiment gives as a whole matrix, states by states.</param>
public sealed record ProcessNoise(Channels Channels, IMatrixFunction Additive);

/// <summary>Independent sources of change. Channel j moves the state along g_j, with weight w_j.</summary>
/// <param name="Items">The channels as formulas.</param>
/// <param name="Weights">w, not clipped at zero. A reaction's weight is its propensity.</param>
/// <param name="Directions">g, channels by states. A reaction's direction is the change that one firing makes.</param>
public sealed record Channels(IReadOnlyList<Channel> Items, IStateFunction Weights, IMatrixFunction Directions);

/// <summary>One channel, as formulas.</summary>
public sealed record Channel(string Name, Expr Weight, IReadOnlyList<(int State, Expr By)> Direction, bool IsReaction);
