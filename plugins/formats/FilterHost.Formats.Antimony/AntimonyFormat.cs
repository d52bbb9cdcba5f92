using System.Globalization;
using System.Text.RegularExpressions;
using FilterHost.Modeling;

namespace FilterHost.Formats.Antimony;

/// <summary>Antimony (Smith et al. 2009): reactions, values, rules and compartments of one model.</summary>
[ExportFormat("antimony", "Antimony reaction models")]
internal sealed class AntimonyFormat : IFormat
{
    public IReadOnlyList<string> Extensions => [".ant", ".antimony", ".txt"];

    public string Example => "decay: A => B; k*A\nA = 10; B = 0; k = 0.5\n";

    public ModelDefinition Read(SourceText source)
    {
        string name = Path.GetFileNameWithoutExtension(source.Path);
        OrderedDictionary<string, Quantity> all = [];
        List<Reaction> reactions = [];
        var at = new SourceLocation(source.Path);
        foreach (string line in source.Text.Split('\n'))
        {
            at = at with { Line = at.Line + 1 };
            var parts = new Queue<string>(Regex.Replace(line, "(#|//).*", "").Split(';', StringSplitOptions.TrimEntries));
            while (parts.TryDequeue(out string? text))
            {
                if (text is "" or "end") continue;
                if (Regex.Match(text, @"^model\s+\*?(\w+)\s*(\(\s*\))?$") is { Success: true } header) name = header.Groups[1].Value;
                else if (Regex.Match(text, @"^(?:(\w+)\s*:)?(.*)([-=])>(.*)$") is { Success: true, Groups: var g })
                {
                    Change[] changes = [.. Side(g[2].Value, -1), .. Side(g[4].Value, 1)];
                    Expr rate = Parse(parts.TryDequeue(out string? law) ? law : "");
                    string id = g[1].Success ? g[1].Value : $"_J{reactions.Count}";
                    reactions.Add(new(id, rate, changes) { IsReversible = g[3].Value == "-", Location = at });
                }
                else Declare(text);
            }
        }
        foreach (Reaction reaction in reactions) all.Remove(reaction.Name);
        return new(name)
        {
            Reactions = reactions,
            Quantities = [.. all.Values.Select(q => q is { Initial: null, Rule: null, Kind: not QuantityKind.Parameter }
                ? q with { Initial = q.Kind == QuantityKind.Species ? 0 : 1 } : q)],
        };

        Quantity Get(string id) => all.GetValueOrDefault(id) ?? (all[id] = new(id, QuantityKind.Parameter) { Location = at });

        Expr Parse(string text)
        {
            Expr formula = Formula.Parse(text, at);
            foreach (string id in formula.Names()) Get(id);
            return formula;
        }

        IEnumerable<Change> Side(string text, int sign)
        {
            foreach (string term in text.Split('+', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
            {
                if (Regex.Match(term, @"^(\d+(?:\.\d+)?)?\s*(\$)?(\w+)$") is not { Success: true, Groups: var g })
                    throw new InputException($"'{term}' is not a species.", at);
                Quantity q = Get(g[3].Value);
                all[q.Name] = q with { Kind = QuantityKind.Species, IsBoundary = q.IsBoundary || g[2].Success };
                yield return new(q.Name, sign * (g[1].Success ? double.Parse(g[1].Value, CultureInfo.InvariantCulture) : 1));
            }
        }

        void Declare(string text)
        {
            Match head = Regex.Match(text, @"^((const|var|substanceOnly|species|compartment)\s+)*");
            string[] words = [.. head.Groups[2].Captures.Select(word => word.Value)];
            foreach (string item in Regex.Split(text[head.Length..], @",(?![^(]*\))"))
            {
                Match match = Regex.Match(item.Trim(), @"^(\$)?(\w+)(?:\s+in\s+(\w+))?\s*(?:(=|:=|'\s*=)(.*))?$");
                if (match is not { Success: true, Groups: var g }) throw new InputException($"'{item}' is not supported.", at);
                Quantity q = Get(g[2].Value);
                if (words.Contains("species")) q = q with { Kind = QuantityKind.Species };
                if (words.Contains("compartment")) q = q with { Kind = QuantityKind.Compartment };
                if (words.Contains("substanceOnly")) q = q with { IsAmount = true };
                if (g[1].Success || (words.Contains("const") && q.Kind == QuantityKind.Species)) q = q with { IsBoundary = true };
                if (g[3].Success) all[g[3].Value] = Get(g[3].Value) with { Kind = QuantityKind.Compartment };
                if (g[3].Success && q.Kind != QuantityKind.Compartment) q = q with { Compartment = g[3].Value };
                all[q.Name] = g[4].Value switch
                {
                    "" => q,
                    "=" => q with { Initial = Parse(g[5].Value), Location = at },
                    ":=" => q with { Rule = Parse(g[5].Value), Location = at },
                    _ => q with { Rate = Parse(g[5].Value) },
                };
            }
        }
    }
}
