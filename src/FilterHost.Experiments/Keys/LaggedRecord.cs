using FilterHost.Experiments.Values;

namespace FilterHost.Experiments.Keys;

/// <summary>The names of the inputs that give each subject's record of doses into a compartment with a lag.</summary>
/// <param name="Compartment">Where the doses go.</param>
/// <param name="Place">Which of a subject's records for that compartment it is, from 0.</param>
internal sealed record LaggedRecord(SourceWord Compartment, int Place)
{
    public string Time => Name("time");

    public string Amount => Name("amount");

    public string Every => Name("every");

    /// <summary>0 in a subject that has fewer records.</summary>
    public string Count => Name("count");

    public string[] Inputs => [Time, Amount, Every, Count];

    private string Name(string item) => $"dosing_{item}_{Place + 1}_{Compartment.Text}";
}
