using FilterHost.Filters.Sampling.Samples;
using FilterHost.Numerics;

namespace FilterHost.Filters.Sampling.Particles;

/// <summary>The present particles, as the host reads them.</summary>
internal sealed class ParticleSample(SampleSet particles, Weights weights) : IStateSample
{
    public ReadOnlySpan<double> Weights => weights.Values[..particles.Count];

    public void Read(int draw, Span<double> state) => particles.States.ReadColumn(draw, state);
}
