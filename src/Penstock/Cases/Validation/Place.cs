namespace Penstock.Cases.Validation;

/// <summary>
/// A path into a case, in the keys of a case file. It lets a reader find the line of what the validator found.
/// </summary>
/// <param name="Parent">The mapping or list that holds it; null for the case itself.</param>
/// <param name="Key">Its key in a mapping; null in a list.</param>
/// <param name="Index">Its position in a list, from 0.</param>
/// <param name="Name">For an item of a top-level list, its name, which may be empty.</param>
internal sealed record Place(Place? Parent, string? Key, int Index = 0, string? Name = null)
{
    public static Place Root { get; } = new(null, null);

    public Place this[string key] => new(this, key);

    public Place this[int index] => new(this, null, index);

    private Place? Owner => Name is null ? Parent?.Owner : this;

    private string Field =>
        Parent is null || Name is not null ? ""
        : Key is null ? $"{Parent.Field}[{Index + 1}]"
        : Parent.Field is "" ? Key
        : $"{Parent.Field}.{Key}";

    public static Place OfItem(string list, int index, string name) => new(Root[list], null, index, name);

    public InputProblem Problem(string message) =>
        new()
        {
            Message = message,
            Component = Owner?.Parent?.Key,
            Item = Owner is { Name: "" } nameless ? $"#{nameless.Index + 1}" : Owner?.Name,
            Field = Field is "" ? null : Field,
        };
}
