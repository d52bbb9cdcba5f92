using System.Numerics;
using System.Text.RegularExpressions;
using FilterHost.Numerics;

namespace FilterHost.Conformance.Generated;

/// <summary>
/// All that decides a generated problem. Each of its numbers is drawn by name from the seed, so a smaller recipe keeps the
/// numbers of whatever remains.
/// </summary>
internal sealed partial record Recipe(int Seed, int States, int Observables, int Rows, bool IsMap, Twists Twists)
{
    /// <summary>Whether the states wander slowly, far from zero, and are read sharply at each unit of time.</summary>
    public bool IsSlow { get; init; }

    /// <summary>Whether every cell is empty, so that each row is a forecast.</summary>
    public bool IsBlind { get; init; }

    private IEnumerable<Twists> EachTwist =>
        Enum.GetValues<Twists>().Where(twist => BitOperations.IsPow2((int)twist) && Has(twist));

    /// <summary>Whether it has any of these.</summary>
    public bool Has(Twists twists) => (Twists & twists) != 0;

    /// <summary>The recipe without these twists, and without those that have no meaning once they are gone.</summary>
    public Recipe Without(Twists twists)
    {
        Twists kept = Twists & ~twists;
        if (!kept.HasFlag(Twists.ProcessNoise))
            kept &= ~Twists.OfProcessNoise;
        if (!kept.HasFlag(Twists.EstimatedParameter))
            kept &= ~Twists.OfParameter;
        return this with { Twists = kept };
    }

    /// <summary>The recipes that are one step simpler, with the largest steps first.</summary>
    public IEnumerable<Recipe> Simpler()
    {
        foreach (int rows in Fewer(Rows))
            yield return this with
            {
                Rows = rows,
            };
        foreach (int states in Fewer(States))
            yield return this with
            {
                States = states,
            };
        foreach (int observables in Fewer(Observables))
            yield return this with
            {
                Observables = observables,
            };
        foreach (Twists twist in EachTwist)
            yield return Without(twist);

        // Where only the size matters, a plain state can take the place of the gauge or the parameter.
        foreach (Twists entry in new[] { Twists.AnyState, Twists.EstimatedParameter }.Where(Has))
            yield return Without(entry) with
            {
                States = States + 1,
            };
    }

    /// <summary>The stream that belongs to a name and its indices.</summary>
    public IRandomStream Stream(string name, int i = 0, int j = 0)
    {
        long key = name.Aggregate(0L, (hash, letter) => unchecked(131 * hash + letter));
        return new RandomStream(Seed).Fork(key).Fork(i).Fork(j);
    }

    /// <summary>A uniform draw, rounded so that the saved problem is easy to read.</summary>
    public double Between(double low, double high, string name, int i = 0, int j = 0) =>
        Math.Round(low + (high - low) * Stream(name, i, j).NextUniform(), 2);

    /// <summary>The same, with either sign.</summary>
    public double Signed(double low, double high, string name, int i) =>
        OneOf([-1, 1], $"sign of {name}", i) * Between(low, high, name, i);

    public T OneOf<T>(ReadOnlySpan<T> choices, string name, int i = 0, int j = 0) =>
        choices[(int)(choices.Length * Stream(name, i, j).NextUniform())];

    /// <summary>As in "a flow with 9 states, 1 observable, 2 rows and: nonzero start, drift".</summary>
    public override string ToString()
    {
        string kind = IsMap ? "a map" : "a flow";
        string sizes =
            $"{Count(States, "state")}, {Count(Observables, "observable")}, {Count(Rows, IsBlind ? "empty row" : "row")}";
        IEnumerable<string> twists = EachTwist.Select(twist => WordStart().Replace($"{twist}", " $0").ToLowerInvariant());
        return $"{kind} with {string.Join(", ", twists.Prepend(sizes))}";
    }

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static IEnumerable<int> Fewer(int count) =>
        new[] { 1, count / 2, count * 3 / 4, count - 1 }.Where(fewer => fewer >= 1 && fewer < count).Distinct();

    [GeneratedRegex("(?<!^)[A-Z]")]
    private static partial Regex WordStart();
}
