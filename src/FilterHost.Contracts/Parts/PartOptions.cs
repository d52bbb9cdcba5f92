namespace FilterHost.Contracts;

/// <summary>
/// The base of a part's options. Each <c>init</c> property with an <see cref="OptionAttribute"/> is a key, in snake case, and
/// its initial value is the default. A property may be a number, flag, text, enum or <see cref="Expr"/>, another options record,
/// or a read-only list or string-keyed dictionary of those.
/// </summary>
public abstract record PartOptions;

/// <summary>Declares an option. Binding, validation and <c>describe</c> all follow from this.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class OptionAttribute(string description) : Attribute
{
    /// <summary>What the option does, in one sentence.</summary>
    public string Description { get; } = description;

    /// <summary>The smallest value allowed.</summary>
    public double Min { get; set; } = double.NegativeInfinity;

    /// <summary>The largest value allowed.</summary>
    public double Max { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the value must be above zero.</summary>
    public bool Positive { get; set; }

    /// <summary>Whether a bare value, given in place of the whole record, sets this option.</summary>
    public bool IsShorthand { get; set; }
}
