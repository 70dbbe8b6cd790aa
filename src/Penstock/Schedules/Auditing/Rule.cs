namespace Penstock.Schedules.Auditing;

/// <summary>What a rule measures. This sets its unit and its tolerance.</summary>
internal enum Measure
{
    Power,
    Energy,
    Flow,
    Volume,
    Hours,
    Metres,
    Number,
}

/// <summary>A rule of the model, and the words for breaking it.</summary>
/// <param name="Name">Its fixed name.</param>
/// <param name="Measure">What it measures.</param>
/// <param name="Quantity">What it checks.</param>
/// <param name="Reference">The words before the value that was missed.</param>
internal sealed record Rule(string Name, Measure Measure, string Quantity, string Reference = "its limit of");
