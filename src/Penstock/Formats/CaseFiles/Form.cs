namespace Penstock.Formats.CaseFiles;

/// <summary>One way in which a value may be written. The schema is made of these.</summary>
internal abstract record Form
{
    public static Form Null { get; } = new Plain("null");

    public static Form Number { get; } = new Plain("number");

    public static Form Integer { get; } = new Plain("integer");

    public static Form Text { get; } = new Plain("string");

    public static Form Flag { get; } = new Defined("flag");

    public static Form Duration { get; } = new Defined("duration");

    /// <summary>A mapping that names a table in place of the values.</summary>
    public static Form Table { get; } = new Defined("table");

    /// <summary>A type of JSON.</summary>
    public sealed record Plain(string Type) : Form;

    /// <summary>One of the schema's definitions.</summary>
    public sealed record Defined(string Name) : Form;

    public sealed record OneOf(params string[] Words) : Form;

    public sealed record List(Form[] Items, int? Length = null) : Form;

    public sealed record Map(Section Section) : Form;

    /// <summary>A mapping from any names.</summary>
    public sealed record ByName(Form[] Values) : Form;
}
