using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using FilterHost.Data.Files;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Experiments.Resolving;

/// <summary>
/// A model that has no files to copy, written out exactly for a result folder: a line that names the format, a SHA-256 of the
/// rest, and the definition as JSON.
/// </summary>
internal static class SavedModel
{
    public const string FileName = "saved.model";
    private const string Name = "FilterHost model ";
    private const string Heading = Name + "1";

    private static JsonSerializerOptions Options =>
        field ??= new()
        {
            WriteIndented = true,
            NewLine = "\n",
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            IgnoreReadOnlyProperties = true,
            Converters = { new FormulaConverter(), new JsonStringEnumConverter() },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutLocations } },
        };

    public static bool Is(SourceText source) => source.Text.StartsWith(Name, StringComparison.Ordinal);

    public static byte[] Write(ModelDefinition model)
    {
        string json = JsonSerializer.Serialize(model, Options);
        return Encoding.UTF8.GetBytes($"{Heading}\n{Checksum(json)}\n{json}\n");
    }

    /// <exception cref="InputException">It was edited, or it calls C# code, which no file holds.</exception>
    public static ModelDefinition Read(SourceText source)
    {
        var location = new SourceLocation(source.Path);
        string[] parts = source.Text.TrimEnd().Split('\n', 3);
        if (parts[0] != Heading)
            throw new InputException("The saved model is from a later version of FilterHost.", location);
        if (parts is not [_, var checksum, var json] || checksum != Checksum(json))
            throw new InputException(
                "The saved model is damaged, or has been edited.",
                location,
                "Restore it. To change a value, use `parameters` in the experiment."
            );
        try
        {
            return JsonSerializer.Deserialize<ModelDefinition>(json, Options)!;
        }
        catch (InputException error)
        {
            throw new InputException(error.Cause, location, error.Remedy);
        }
    }

    private static string Checksum(string json) => Sha256Hash.TextOf(Encoding.UTF8.GetBytes(json));

    private static void LeaveOutLocations(JsonTypeInfo type)
    {
        foreach (JsonPropertyInfo property in type.Properties.Where(property => property.PropertyType == typeof(SourceLocation)))
            property.ShouldSerialize = (_, _) => false;
    }

    /// <summary>
    /// A formula as a list of nodes, the root last, each naming its arguments by their places: k*2 is "Symbol k", "Constant 2",
    /// "Multiply 0 1". Unlike a formula's text, this keeps any name, the order of operations, and shared parts.
    /// </summary>
    private sealed class FormulaConverter : JsonConverter<Expr>
    {
        public override void Write(Utf8JsonWriter writer, Expr value, JsonSerializerOptions options)
        {
            var places = new Dictionary<Expr, int>();
            writer.WriteStartArray();
            Place(value);
            writer.WriteEndArray();

            int Place(Expr node)
            {
                if (places.TryGetValue(node, out int place))
                    return place;
                Recursion.GuardDepth();
                string detail = node.Op switch
                {
                    Op.Constant => node.Value.ToString("R", CultureInfo.InvariantCulture),
                    Op.Symbol => node.Name,
                    Op.Code => node.Code!.Name,
                    _ => string.Join(' ', node.Arguments.Select(Place)),
                };
                writer.WriteStringValue($"{node.Op} {detail}");
                places.Add(node, places.Count);
                return places[node];
            }
        }

        public override Expr Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var nodes = new List<Expr>();
            while (reader.Read() && reader.TokenType == JsonTokenType.String)
            {
                string[] words = reader.GetString()!.Split(' ', 2);
                nodes.Add(ReadNode(Enum.Parse<Op>(words[0]), words[1], nodes));
            }
            return nodes[^1];
        }

        private static Expr ReadNode(Op op, string detail, List<Expr> earlier)
        {
            switch (op)
            {
                case Op.Constant:
                    return Expr.Constant(double.Parse(detail, CultureInfo.InvariantCulture));
                case Op.Symbol:
                    return Expr.Symbol(detail);
                case Op.Time:
                    return Expr.Time;
                case Op.Code:
                    throw new InputException(
                        $"The model calls the C# function '{detail}', which could not be saved.",
                        null,
                        "Load this experiment in the program that made the model, and give it the model with `WithModel`; "
                            + "or make the model a plugin."
                    );
                default:
                    string[] places = detail.Split(' ', StringSplitOptions.RemoveEmptyEntries);
                    return Expr.Apply(op, places.Select(place => earlier[int.Parse(place, CultureInfo.InvariantCulture)]));
            }
        }
    }
}
