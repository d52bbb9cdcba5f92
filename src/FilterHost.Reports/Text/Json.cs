using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace FilterHost.Reports.Text;

/// <summary>Writes JSON so that the code is nested as the document is. A number that is not finite is null.</summary>
internal sealed class Json(Utf8JsonWriter writer)
{
    public static void Write(Stream stream, Action<Json> members)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            var json = new Json(writer);
            json.Object(null, () => members(json));
        }
        stream.WriteByte((byte)'\n');
    }

    public static string Text(Action<Json> members)
    {
        using var stream = new MemoryStream();
        Write(stream, members);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public void Object(string? name, Action members)
    {
        if (name is not null)
            writer.WritePropertyName(name);
        writer.WriteStartObject();
        members();
        writer.WriteEndObject();
    }

    /// <summary>An array with an object for each item.</summary>
    public void Array<T>(string name, IEnumerable<T> items, Action<T> members)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
            Object(null, () => members(item));
        writer.WriteEndArray();
    }

    /// <summary>An object with an object for each item.</summary>
    public void Map<T>(string name, IEnumerable<T> items, Func<T, string> key, Action<T> members) => Object(name, () =>
        {
            foreach (T item in items)
                Object(key(item), () => members(item));
        });

    public void Write(string name, string? text) => writer.WriteString(name, text);

    public void Write(string name, bool flag) => writer.WriteBoolean(name, flag);

    public void Write(string name, long number) => writer.WriteNumber(name, number);

    public void Write(string name, double? number)
    {
        if (number is { } value && double.IsFinite(value))
            writer.WriteNumber(name, value);
        else
            writer.WriteNull(name);
    }

    public void Write(string name, IEnumerable<string> texts)
    {
        writer.WriteStartArray(name);
        foreach (string text in texts)
            writer.WriteStringValue(text);
        writer.WriteEndArray();
    }

    public void Write(string name, IEnumerable<KeyValuePair<string, double>> numbers) => Object(name, () =>
        {
            foreach ((string key, double value) in numbers)
                Write(key, value);
        });
}
