using FilterHost.Modeling;

namespace FilterHost.Models.Nfkb;

/// <summary>
/// The IκB-NF-κB module of Hoffmann et al. (2002), as Liu et al. (2006) filter it: 24 species and 64 mass-action reactions,
/// in micromolar and seconds.
/// </summary>
[ExportModel("nfkb", "NF-κB signalling, 24 species (Liu et al. 2006)")]
internal sealed class NfkbModel(NfkbOptions options) : IModel
{
    private const double RestingTime = 2000 * 60;
    private const double Stimulus = 0.1;
    private const double TotalNfkb = 0.1;

    /// <summary>The state after 2000 min from y8 = 0.1 alone, with IKK then set to 0.1. It is not a steady state.</summary>
    private static readonly double[] Stimulated =
    [
        0.1,
        0,
        0,
        0,
        0,
        0,
        0,
        0.00025074709,
        0.00021702196,
        0.18966366,
        0.021635098,
        0.015436278,
        0.0055026972,
        0.00063571429,
        0.00045357143,
        0.18859825,
        0.01650483,
        0.011775918,
        0.083332738,
        0.0083048216,
        0.0059253503,
        0.0014310585,
        0.00031413361,
        0.00022412904,
    ];

    private static readonly (string Name, double Value)[] Constants =
    [
        ("a1", 0.0225),
        ("a2", 0.006),
        ("a3", 0.009),
        ("a4", 0.5),
        ("a5", 0.5),
        ("a6", 0.5),
        ("a7", 0.185),
        ("a8", 0.048),
        ("a9", 0.07),
        ("d1", 1.25e-3),
        ("d2", 1.75e-3),
        ("d3", 1.75e-3),
        ("d4", 5e-4),
        ("d5", 5e-4),
        ("d6", 5e-4),
        ("r1", 4.07e-3),
        ("r2", 1.5e-3),
        ("r3", 2.2e-3),
        ("r4", 2.04e-2),
        ("r5", 7.5e-3),
        ("r6", 1.1e-2),
        ("tr1", 4.08e-3),
        ("tr2", 0.0165),
        ("tr2a", 1.54e-6),
        ("tr2b", 1.78e-7),
        ("tr2e", 1.27e-7),
        ("tr3", 2.8e-4),
        ("deg1", 1.13e-4),
        ("deg4", 2.25e-5),
        ("tp1", 3e-4),
        ("tp2", 2e-4),
        ("tp1h", 1.5e-4),
        ("tp2h", 1e-4),
        ("k1", 0.09),
        ("k01", 8e-5),
        ("k2", 1.38e-2),
        ("k2h", 5.2e-3),
        ("k02", 1.2e-4),
    ];

    private static string Protocol => $"\nstart: {-RestingTime}\ndoses: [{{time: 0, add: {{y1: {Stimulus}}}}}]";

    public ModelDefinition Define()
    {
        var model = new ModelBuilder("nfkb") { TimeUnit = "s" };
        Expr cell = model.Compartment("cell", 1);
        double[] start = options.Prestimulus ? NfkbAlone() : Stimulated;
        foreach ((int i, double initial) in start.Index())
            model.Species($"y{i + 1}", initial, "µM", cell);
        foreach ((string name, double value) in Constants)
            model.Parameter(name, value);

        model.MassAction("ikk_decay", "y1 ->", Expr.Symbol("k02"));
        model.MassAction("nfkb_import", "y8 -> y9", Expr.Symbol("k1"));
        model.MassAction("nfkb_export", "y9 -> y8", Expr.Symbol("k01"));
        model.MassAction("induced_transcription", "2 y9 -> 2 y9 + y13", Expr.Symbol("tr2"));
        AddIsoform(model, "alpha", 0, transcription: "tr2a", transport: "");
        AddIsoform(model, "beta", 1, transcription: "tr2b", transport: "h");
        AddIsoform(model, "epsilon", 2, transcription: "tr2e", transport: "h");
        ModelDefinition definition = model.Build(DefaultExperiment() + (options.Prestimulus ? Protocol : ""));
        Dictionary<string, string> names = BiologicalNames();
        return definition with
        {
            Quantities = [.. definition.Quantities.Select(one => one with { DisplayName = names.GetValueOrDefault(one.Name) })],
        };
    }

    /// <summary>A species that is not called nuclear is in the cytoplasm.</summary>
    private static Dictionary<string, string> BiologicalNames()
    {
        var names = new Dictionary<string, string>
        {
            ["y1"] = "IKK",
            ["y8"] = "cytoplasmic NF-κB",
            ["y9"] = "nuclear NF-κB",
        };
        foreach ((int k, string inhibitor) in ((string[])["IκBα", "IκBβ", "IκBε"]).Index())
        {
            names[$"y{2 + k}"] = $"IKK:{inhibitor}";
            names[$"y{5 + k}"] = $"IKK:{inhibitor}:NF-κB";
            names[$"y{10 + k}"] = inhibitor;
            names[$"y{13 + k}"] = $"{inhibitor} mRNA";
            names[$"y{16 + k}"] = $"nuclear {inhibitor}";
            names[$"y{19 + k}"] = $"{inhibitor}:NF-κB";
            names[$"y{22 + k}"] = $"nuclear {inhibitor}:NF-κB";
        }
        return names;
    }

    /// <summary>All NF-κB is free in the cytoplasm, as y8, and there is nothing else.</summary>
    private static double[] NfkbAlone()
    {
        var state = new double[Stimulated.Length];
        state[7] = TotalNfkb;
        return state;
    }

    /// <summary>
    /// The seven species and twenty reactions of one IκB. Its species and constants are numbered k after alpha's.
    /// </summary>
    private static void AddIsoform(ModelBuilder model, string isoform, int k, string transcription, string transport)
    {
        string withIkk = $"y{2 + k}";
        string triple = $"y{5 + k}";
        string free = $"y{10 + k}";
        string mrna = $"y{13 + k}";
        string nuclear = $"y{16 + k}";
        string withNfkb = $"y{19 + k}";
        string nuclearWithNfkb = $"y{22 + k}";

        Binding("ikk_free", $"y1 + {free}", withIkk, $"a{1 + k}", $"d{1 + k}");
        Binding("ikk_complex", $"y1 + {withNfkb}", triple, $"a{7 + k}", $"d{1 + k}");
        Binding("nfkb_ikk", $"{withIkk} + y8", triple, $"a{4 + k}", $"d{4 + k}");
        Binding("nfkb_free", $"{free} + y8", withNfkb, $"a{4 + k}", $"d{4 + k}");
        Binding("nfkb_nuclear", $"{nuclear} + y9", nuclearWithNfkb, $"a{4 + k}", $"d{4 + k}");
        Add("catalysis_free", $"{withIkk} -> y1", $"r{1 + k}");
        Add("catalysis_complex", $"{triple} -> y1 + y8", $"r{4 + k}");
        Add("transcription", $"-> {mrna}", transcription);
        Add("mrna_decay", $"{mrna} ->", "tr3");
        Add("translation", $"{mrna} -> {mrna} + {free}", "tr1");
        Add("decay_free", $"{free} ->", "deg1");
        Add("decay_complex", $"{withNfkb} -> y8", "deg4");
        Add("import", $"{free} -> {nuclear}", $"tp1{transport}");
        Add("export", $"{nuclear} -> {free}", $"tp2{transport}");
        Add("export_complex", $"{nuclearWithNfkb} -> {withNfkb}", $"k2{transport}");

        void Add(string name, string scheme, string constant) =>
            model.MassAction($"{isoform}_{name}", scheme, Expr.Symbol(constant));

        void Binding(string name, string partners, string complex, string on, string off)
        {
            Add($"{name}_on", $"{partners} -> {complex}", on);
            Add($"{name}_off", $"{complex} -> {partners}", off);
        }
    }

    /// <summary>
    /// The paper's: five species read every 2 min for 400 min, with variances of a tenth of each one's minimum.
    /// </summary>
    private static string DefaultExperiment()
    {
        string[] species = [.. Enumerable.Range(1, Stimulated.Length).Select(i => $"y{i}")];
        return $$"""
            initial: { {{string.Join(", ", species.Select(y => $"{y}: {{variance: (0.01*{y})^2 + 1e-12}}"))}} }
            estimate:
              a1: {guess: 0.05, log_sd: 0.5}
              a4: {guess: 1, log_sd: 0.5}
              a7: {guess: 0.5, log_sd: 0.5}
            process_noise:
              variance: { {{string.Join(", ", species.Select(y => $"{y}: 1e-14"))}} }
            observe:
              y2: {sd: 0.0267}
              y9: {sd: 0.0161}
              y10: {sd: 0.049}
              y11: {sd: 0.0194}
              y12: {sd: 0.0147}
            filter: ekf
            simulate: {from: 120, until: 24000, every: 120, process_noise: none}
            """;
    }
}

internal sealed record NfkbOptions : PartOptions
{
    [Option("Starts 2000 min before the stimulus, from NF-κB alone, so that the state at t = 0 follows changed rate constants.")]
    public bool Prestimulus { get; init; }
}
