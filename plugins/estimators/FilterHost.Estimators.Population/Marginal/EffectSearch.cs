using FilterHost.Estimators.Population.Search;

namespace FilterHost.Estimators.Population.Marginal;

/// <summary>A point in the search for a series' effects.</summary>
internal sealed record Mode(DensityPoint Point, QuadraticModel Model) : ISearchPoint
{
    public double[] At => Point.At;

    public double Cost => -Point.Value;
}

/// <summary>Finds the effects at which one series' joint density is highest.</summary>
/// <param name="density">The density.</param>
/// <param name="excess">What the true curvature had beyond the expected one, by η, at a place nearby; null if that is unknown.</param>
internal sealed class EffectSearch(SeriesDensity density, double[][]? excess)
{
    // It ends about 0.003 sd from the mode, and the Newton step of the Laplace approximation squares that.
    private const double Tolerance = 5e-6;
    private const int MostSteps = 200;

    // A step to where the solver needs this many times the work is too long.
    private const long MostGrowthOfWork = 20;
    private const long LeastBudget = 5000;

    private static readonly SearchCoordinate Effect = new(
        new Unknown("effect", 0, double.NegativeInfinity, double.PositiveInfinity, IsLog: false)
    );

    /// <summary>Null if the filter fails at the start.</summary>
    public Mode? From(double[] start)
    {
        if (Evaluate(start) is not { } first)
            return null;
        var climb = new Climb<Mode>(Array.ConvertAll(start, _ => Effect), Challenge)
        {
            Tolerance = Tolerance,
            MostSteps = MostSteps,
        };
        return climb.From(first).End;
    }

    private Mode? Challenge(double[] effects, Mode holder)
    {
        density.Budget = LeastBudget + MostGrowthOfWork * holder.Point.Work;
        return Evaluate(effects);
    }

    private Mode? Evaluate(double[] effects)
    {
        if (density.At(effects, TrialDerivatives.Slopes) is not { } point)
            return null;
        var model = new QuadraticModel(Array.ConvertAll(point.ByEffects, slope => -slope), Curvature(point));
        return model.IsFinite ? new Mode(point, model) : null;
    }

    private double[][] Curvature(DensityPoint point)
    {
        double[][] curvature = density.ExpectedCurvature(point);
        if (excess is null)
            return curvature;
        double[] spreads = density.Population.Spreads;
        for (int a = 0; a < spreads.Length; a++)
        {
            for (int b = 0; b < spreads.Length; b++)
                curvature[a][b] += spreads[a] * excess[a][b] * spreads[b];
        }
        return InverseRoot.Of(curvature) is null ? density.ExpectedCurvature(point) : curvature;
    }
}
