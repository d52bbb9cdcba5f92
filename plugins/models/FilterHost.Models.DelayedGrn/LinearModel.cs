using FilterHost.Modeling;

namespace FilterHost.Models.DelayedGrn;

/// <summary>The example of Lin et al. (2017): the nonlinear map, linearised at the paper's operating point.</summary>
[ExportModel("delayed-grn", "Three-gene network with a delay, lost rows and correlated noise (Lin et al. 2017)")]
internal sealed class LinearModel(NetworkOptions options) : IModel
{
    private const string Experiment = """
        parameters: {qw: 12, qv: 36, s: 1.2, arrival: 0.9}
        filter: {id: dropout-kf, arrival: arrival}
        simulate: {from: 0, until: 99, every: 1, arrival: arrival, hold_last: true}
        """;

    public ModelDefinition Define()
    {
        var network = new Network("delayed-grn", options.Delay, inDeviations: true);
        return network.Build(Transcription, priorSd: 1, Experiment);

        Expr Transcription(Gene gene, Expr repressor) => network.Model.Parameter($"b{gene.Number}", Slope(gene)) * repressor;
    }

    /// <summary>B f′(N*). The example is defined by these slopes to six decimals.</summary>
    private static double Slope(Gene gene)
    {
        Expr repressor = Expr.Symbol("N");
        Expr transcription = Gene.Transcription(repressor, gene.Alpha, Gene.Threshold, Gene.HillExponent);
        return Math.Round(transcription.SlopeAt(repressor, Gene.All[gene.Repressor - 1].OperatingPoint.Protein), 6);
    }
}
