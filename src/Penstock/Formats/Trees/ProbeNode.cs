namespace Penstock.Formats.Trees;

/// <summary>What a reader may ask a value to be.</summary>
[Flags]
internal enum Form
{
    None = 0,
    Null = 1,
    Text = 2,
    Flag = 4,
    Number = 8,
    Integer = 16,
    List = 32,
    Map = 64,

    /// <summary>A mapping from any names to numbers.</summary>
    NumbersByName = 128,

    /// <summary>The name of a table, or of a column in one.</summary>
    Table = 256,
}

/// <summary>All that the readers have asked of the values at one place in a case.</summary>
internal sealed class Shape
{
    public Form Forms { get; set; }

    /// <summary>The words that a text may be; empty if it is free.</summary>
    public IReadOnlyList<string> Choices { get; set; } = [];

    /// <summary>The length of a list, if it is fixed; 0 if it is not.</summary>
    public int? Length { get; set; }

    public string? Description { get; set; }

    public Shape Item => field ??= new();

    public OrderedDictionary<string, Shape> Keys { get; } = [];

    public int TimesAbsent { get; set; }

    public int TimesMissed { get; set; }

    /// <summary>Whether the reader missed this key whenever it was absent, whatever stood beside it.</summary>
    public bool IsRequired => TimesAbsent > 0 && TimesMissed >= TimesAbsent;
}

/// <summary>
/// A value that becomes whatever a reader asks for, and notes that in its shape. Its chance answers lead the reader
/// down each of its branches in turn.
/// </summary>
internal sealed class ProbeNode(Shape shape, Random random) : Node(0)
{
    private readonly HashSet<string> absent = [];

    /// <summary>What it says it is to a reader that takes several forms.</summary>
    public Form Guise { get; } = random.GetItems([Form.Null, Form.Number, Form.List, Form.Map, Form.Map], 1)[0];

    public Node As(Form forms, int? length = null)
    {
        shape.Forms |= forms;
        if (forms.HasFlag(Form.List))
            shape.Length = shape.Length is null || shape.Length == length ? length ?? 0 : 0;
        return forms.HasFlag(Form.List)
                ? new ListNode(0, [.. Enumerable.Range(0, length ?? 1).Select(_ => new ProbeNode(shape.Item, random))])
            : forms.HasFlag(Form.NumbersByName) ? new MapNode(0, [])
            : new ScalarNode(0, "1", isQuoted: false);
    }

    public string AsOneOf(IReadOnlyList<string> choices)
    {
        (shape.Forms, shape.Choices) = (shape.Forms | Form.Text, choices);
        return choices[random.Next(choices.Count)];
    }

    /// <summary>A mapping with most of these keys, or with few.</summary>
    public MapNode WithSomeOf(string[] keys)
    {
        shape.Forms |= Form.Map;
        var (entries, share) = (new List<Entry>(), random.Next(3) == 0 ? 0.3 : 0.8);
        foreach (var key in keys.Distinct())
        {
            shape.Keys.TryAdd(key, new());
            if (random.NextDouble() < share)
                entries.Add(new(key, 0, new ProbeNode(shape.Keys[key], random)));
            else if (absent.Add(key))
                shape.Keys[key].TimesAbsent++;
        }

        return new(0, entries);
    }

    /// <summary>A stand-in for a key that the reader needs and this mapping lacks.</summary>
    public ProbeNode Miss(string key)
    {
        shape.Keys.TryAdd(key, new());
        if (absent.Remove(key))
            shape.Keys[key].TimesMissed++;
        return new(shape.Keys[key], random);
    }
}
