using FilterHost.Estimators.Population.Search;

namespace FilterHost.Estimators.Population.Marginal;

/// <summary>
/// One series' marginal likelihood by Laplace's approximation, with its gradient by the population's coordinates θ. F is flat in u
/// at the mode û, so the mode's movement acts through H = −F_uu alone:
/// <code>
/// log L = F(û, θ) + V/2      V = −log det H      dû/dθ = H⁻¹ F_uθ      d log L/dθ = F_θ + (V_θ + V_u dû/dθ)/2
/// </code>
/// </summary>
internal sealed class SeriesMarginal
{
    /// <summary>A longer step to the mode, in sds, means that the search stopped at a kink, where there is no step to take.</summary>
    private const double LongestNewtonStep = 0.1;

    private readonly PopulationSpace space;
    private readonly PopulationValues population;
    private readonly Stencil stencil;
    private readonly double[][] expectedCurvature;

    private SeriesMarginal(SeriesDensity density, DensityPoint point, Stencil stencil)
    {
        space = density.Space;
        population = density.Population;
        this.stencil = stencil;
        expectedCurvature = density.ExpectedCurvature(point);
        Information = point.Information;

        // A last Newton step, in sds along each direction, removes what the search's tolerance would leave in all three results.
        double[] step = Array.ConvertAll(Root.Directions, direction => Dense.Dot(direction, point.ByEffects));
        double[] volume = Array.ConvertAll(Root.Directions, direction => Dense.Dot(direction, stencil.VolumeByEffects));
        Gradient = [.. point.ByPopulation];
        Dense.AddScaled(0.5, stencil.VolumeByPopulation, Gradient);
        for (int a = 0; a < step.Length; a++)
            Dense.AddScaled(step[a] + volume[a] / 2, stencil.Couplings[a], Gradient);

        if (Dense.Dot(step, step) > LongestNewtonStep * LongestNewtonStep)
            Array.Clear(step);
        Effects = InverseRoot.Combine(step, Root.Directions, step.Length);
        Dense.AddScaled(1, point.At, Effects);
        Peak = point.Value + Dense.Dot(step, step) / 2;
        LogLikelihood = Peak + (Dense.Dot(step, volume) - Root.LogDeterminant) / 2;
    }

    /// <summary>û.</summary>
    public double[] Effects { get; }

    /// <summary>F(û).</summary>
    public double Peak { get; }

    public double LogLikelihood { get; }

    public double[] Gradient { get; }

    /// <summary>H.</summary>
    public InverseRoot Root => stencil.Root;

    /// <inheritdoc cref="DensityPoint.Information"/>
    public double[][] Information { get; }

    /// <summary>Whether its readings depend on any unknown.</summary>
    public bool IsInformative => Information.Where((row, k) => row[k] > 0).Any() || Dense.Dot(Gradient, Gradient) > 0;

    /// <summary>Null if the filter fails.</summary>
    /// <param name="density">The series' density.</param>
    /// <param name="near">The same series at other values of the population; null to start from the population's values.</param>
    public static SeriesMarginal? Of(SeriesDensity density, SeriesMarginal? near)
    {
        Mode? mode = near is null
            ? null
            : new EffectSearch(density, near.ExcessCurvature()).From(near.Predict(density.Population));
        mode ??= FromMedian(density);
        return mode is null ? null : Round(density, mode);
    }

    public static Mode? FromMedian(SeriesDensity density) =>
        new EffectSearch(density, excess: null).From(new double[density.Space.Effects.Length]);

    public static SeriesMarginal? Round(SeriesDensity density, Mode mode) =>
        Stencil.Round(density, mode) is { } stencil ? new SeriesMarginal(density, mode.Point, stencil) : null;

    /// <summary>The derivative of the mode of an effect η = ω u by each coordinate of the population.</summary>
    public double[] Response(int effect)
    {
        double spread = population.Spreads[effect];
        double[] weights = Array.ConvertAll(Root.Directions, direction => spread * direction[effect]);
        double[] response = InverseRoot.Combine(weights, stencil.Couplings, Gradient.Length);
        if (space.AxisOfSpread[effect] is >= 0 and int axis)
            response[axis] += Effects[effect] * space.VarianceStretch(population, effect) / (2 * spread);
        return response;
    }

    /// <summary>
    /// What the series tells about the unknowns once its effects are integrated out, W = G − G ω (I + ω G ω)⁻¹ ω G, on the scales of
    /// its <see cref="Information"/> G.
    /// </summary>
    public double[][] MarginalInformation()
    {
        double[][] left = Array.ConvertAll(Information, row => (double[])[.. row]);
        double[][] rowsOfEffects = Array.ConvertAll(space.UnknownOf, k => Information[k]);
        foreach (double[] direction in InverseRoot.Of(expectedCurvature)?.Directions ?? [])
        {
            double[] weights = [.. direction.Zip(population.Spreads, (entry, spread) => entry * spread)];
            double[] absorbed = InverseRoot.Combine(weights, rowsOfEffects, left.Length);
            for (int k = 0; k < left.Length; k++)
                Dense.AddScaled(-absorbed[k], absorbed, left[k]);
        }
        return left;
    }

    /// <summary>The mode at other values of the population, to first order.</summary>
    private double[] Predict(PopulationValues other)
    {
        double[] move = Dense.Difference(other.At, population.At);
        var effects = new double[Effects.Length];
        for (int e = 0; e < effects.Length; e++)
        {
            double eta = population.Spreads[e] * Effects[e] + Dense.Dot(Response(e), move);

            // The mode of a spread that collapses goes with it, and the first order does not see that.
            double furthest = 2 * Math.Abs(Effects[e]) + 2;
            effects[e] = other.Spreads[e] > 0 ? Math.Clamp(eta / other.Spreads[e], -furthest, furthest) : 0;
        }
        return effects;
    }

    /// <summary>The measured curvature less the expected one, by η.</summary>
    private double[][]? ExcessCurvature()
    {
        double[][]? excess = InverseRoot.Of(Root.Inverse())?.Inverse();
        for (int a = 0; a < excess?.Length; a++)
        {
            for (int b = 0; b < excess.Length; b++)
            {
                double scale = population.Spreads[a] * population.Spreads[b];
                excess[a][b] = scale > 0 ? (excess[a][b] - expectedCurvature[a][b]) / scale : 0;
            }
        }
        return excess;
    }
}
