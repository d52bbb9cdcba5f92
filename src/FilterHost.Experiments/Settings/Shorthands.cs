namespace FilterHost.Experiments;

/// <summary>The long forms of what may be written briefly, such as <c>filter: ukf</c> for <c>filter: {id: ukf}</c>.</summary>
internal static class Shorthands
{
    public static YamlNode Expand(YamlNode node, Type type)
    {
        var empty = new YamlMap([], node.Location);
        bool isNone = node is YamlScalar { Text: "none", IsQuoted: false };
        if (type == typeof(Entry<FitKeys>[]) && node is YamlList names && names.Items.All(name => name is YamlScalar))
            return names.Items.Cast<YamlScalar>().Aggregate(
                empty, (all, name) => all.With(name.Text, new YamlMap([], name.Location)));
        if (type == typeof(Entry<YamlNode>[]) && node is YamlList ids && ids.Items.All(id => id is YamlScalar))
            return ids.Items.Cast<YamlScalar>().Aggregate(empty, (all, id) => all.With(id.Text, id));
        if (type == typeof(EquilibrateKeys) && node is YamlScalar { Text: "true" }) return empty;
        if (OptionInfo.EntryType(type) is not null) return isNone ? empty : node;
        if (OptionInfo.ItemType(type) is not null) return node as YamlList ?? new YamlList(isNone ? [] : [node], node.Location);
        if (node is not YamlScalar scalar) return node;
        if (typeof(PartChoice).IsAssignableFrom(type)) return empty.With("id", scalar);
        if (type == typeof(NoiseKeys)) return isNone ? empty : empty.With(scalar.Text, scalar with { Text = "1" });
        return typeof(PartOptions).IsAssignableFrom(type)
            && Array.Find(OptionInfo.Of(type), option => option.Declaration.IsShorthand) is { } main
            ? empty.With(main.Key, scalar)
            : node;
    }
}
