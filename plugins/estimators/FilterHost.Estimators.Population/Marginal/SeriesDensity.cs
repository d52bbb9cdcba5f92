namespace FilterHost.Estimators.Population.Marginal;

/// <summary>F and its gradients at one set of effects.</summary>
/// <param name="At">The effects u, in units of their spreads.</param>
/// <param name="Value">F.</param>
/// <param name="ByEffects">∂F/∂u.</param>
/// <param name="ByPopulation">∂F/∂θ at fixed u, by the coordinates of the search.</param>
internal sealed record DensityPoint(double[] At, double Value, double[] ByEffects, double[] ByPopulation)
{
    /// <summary>The readings' information about the unknowns, each on its effect's scale or else its coordinate's.</summary>
    public double[][] Information { get; init; } = [];

    public long Work { get; init; }
}

/// <summary>
/// The joint density of one series' readings and effects, F(u, θ) = log p(y | η = ω u) − |u|²/2, without the constant of the prior.
/// The likelihood and its gradient are the trial service's, so they hold for any law of the readings, censored or not.
/// </summary>
internal sealed class SeriesDensity(IEstimationContext context, PopulationSpace space, PopulationValues population, int series)
{
    public required TrialPrecision Precision { get; init; }

    public PopulationValues Population => population;

    public PopulationSpace Space => space;

    /// <summary>Why the last point that failed did so.</summary>
    public string? Failure { get; private set; }

    /// <summary>A trial that needs more work than this counts as a failed one.</summary>
    public long Budget { get; set; } = long.MaxValue;

    /// <summary>F alone; −∞ where the filter fails.</summary>
    public double ValueAt(double[] effects) => Score(OwnValues(effects), TrialDerivatives.None).LogLikelihood - Penalty(effects);

    /// <summary>Null where the filter fails.</summary>
    public DensityPoint? At(double[] effects, TrialDerivatives derivatives)
    {
        double[] own = OwnValues(effects);
        Trial trial = Score(own, derivatives);
        if (trial.Gradient is not { } gradient || !double.IsFinite(trial.LogLikelihood + Dense.Dot(gradient, gradient)))
        {
            Failure = trial.Failure ?? "The likelihood has no gradient there.";
            return null;
        }

        double[] stretches = Stretches(own);
        var byPopulation = new double[space.Axes.Length];
        foreach (int k in trial.Series[0].Unknowns)
        {
            if (space.AxisOfUnknown[k] is >= 0 and int axis)
                byPopulation[axis] = gradient[k] * stretches[k] * space.Shift(population, k);
        }
        var byEffects = new double[effects.Length];
        for (int e = 0; e < effects.Length; e++)
        {
            double byEta = gradient[space.UnknownOf[e]] * stretches[space.UnknownOf[e]];
            double spread = population.Spreads[e];
            byEffects[e] = byEta * spread - effects[e];
            if (space.AxisOfSpread[e] is >= 0 and int axis)
                byPopulation[axis] = byEta * effects[e] * space.VarianceStretch(population, e) / (2 * spread);
        }
        return new DensityPoint(effects, trial.LogLikelihood - Penalty(effects), byEffects, byPopulation)
        {
            Information = derivatives == TrialDerivatives.Slopes ? FisherInformation.Of(trial, stretches) : [],
            Work = trial.Work,
        };
    }

    /// <summary>Fisher's stand-in for −∂²F/∂u², which is I + ω G ω.</summary>
    public double[][] ExpectedCurvature(DensityPoint point)
    {
        double[] spreads = population.Spreads;
        double[][] curvature = JaggedMatrix.Zero(spreads.Length);
        for (int a = 0; a < spreads.Length; a++)
        {
            for (int b = 0; b < spreads.Length; b++)
                curvature[a][b] = spreads[a] * point.Information[space.UnknownOf[a]][space.UnknownOf[b]] * spreads[b];
            curvature[a][a] += 1;
        }
        return curvature;
    }

    private static double Penalty(double[] effects) => Dense.Dot(effects, effects) / 2;

    private double[] OwnValues(double[] effects)
    {
        double[] own = [.. population.Values];
        for (int e = 0; e < effects.Length; e++)
        {
            int k = space.UnknownOf[e];
            double eta = population.Spreads[e] * effects[e];
            own[k] = space.Effects[e].IsLog ? own[k] * Math.Exp(eta) : own[k] + eta;
        }
        return own;
    }

    /// <summary>The derivative of each own value by its effect η, or by its coordinate if it has none.</summary>
    private double[] Stretches(double[] own)
    {
        var stretches = new double[own.Length];
        for (int k = 0; k < own.Length; k++)
        {
            bool isLog = space.EffectOf[k] < 0 ? space.Unknowns[k].IsLog : space.Effects[space.EffectOf[k]].IsLog;
            stretches[k] = isLog ? own[k] : 1;
        }
        return stretches;
    }

    private Trial Score(double[] own, TrialDerivatives derivatives) =>
        context.Score(
            new TrialRequest(own)
            {
                Series = series,
                Derivatives = derivatives,
                Precision = Precision,
                Budget = Budget,
            }
        );
}
