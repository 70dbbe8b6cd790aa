using Penstock.Cases.Validation;

namespace Penstock.Cases.Limits;

/// <summary>What a limit's number measures.</summary>
internal enum Dimension
{
    /// <summary>A rule, which holds or does not.</summary>
    None,
    Power,
    PowerPerHour,
    Flow,
    FlowPerHour,
    Volume,
    Hours,
    Fuel,
    Energy,

    /// <summary>That of a constraint's terms.</summary>
    Own,
    OwnPerHour,
}

/// <summary>How loath a planner is to give a limit up.</summary>
internal enum Firmness
{
    /// <summary>A choice of the day, such as a final volume.</summary>
    Target = 1,

    /// <summary>A standing rule of operation, such as a least release.</summary>
    Policy = 3,
    Demand = 10,

    /// <summary>What the equipment can do.</summary>
    Rating = 30,

    /// <summary>A curve, which cannot be given up.</summary>
    Physics = int.MaxValue,
}

/// <summary>A key of the case format that limits a schedule from one side, and how to read and change it.</summary>
internal sealed class LimitKind
{
    /// <summary>The values of <see cref="Side"/>.</summary>
    public const int Lower = -1,
        Upper = 1;

    /// <summary>The list whose items have it; null for the system.</summary>
    public required string? List { get; init; }

    public required string Key { get; init; }

    /// <summary>1 for an upper limit and −1 for a lower one: the way in which its number is eased.</summary>
    public required int Side { get; init; }

    public required Dimension Dimension { get; init; }

    public required Firmness Firmness { get; init; }

    /// <summary>Whether each period has a value of its own.</summary>
    public required bool IsByPeriod { get; init; }

    /// <summary>The value that does not bind.</summary>
    public required double Absent { get; init; }

    /// <summary>From a case, an item and a group of units.</summary>
    public required Func<Case, int, int, Place> PlaceIn { get; init; }

    public required Func<Case, int, int, Series> Get { get; init; }

    public required Func<Case, int, int, Series, Case> Set { get; init; }

    public bool IsRule => Dimension == Dimension.None;

    /// <summary>Whether it can be given up by degrees, rather than by whole starts and stops.</summary>
    public bool IsGradual => Dimension is not (Dimension.None or Dimension.Hours);

    /// <summary>Whether its number is a rate, so that a period's length scales it.</summary>
    public bool IsPerHour => Dimension is Dimension.PowerPerHour or Dimension.FlowPerHour or Dimension.OwnPerHour;

    /// <summary>A lower limit is not eased below zero, unless its quantity can be negative.</summary>
    public double Eased(double value, double amount) =>
        double.IsInfinity(amount) ? Absent : Math.Max(Absent < 0 ? Absent : Math.Min(0, value), value + Side * amount);

    public string UnitIn(Case @case) =>
        Dimension switch
        {
            Dimension.Power => "MW",
            Dimension.PowerPerHour => "MW/h",
            Dimension.Flow => @case.Units.Flow,
            Dimension.FlowPerHour => $"{@case.Units.Flow} per h",
            Dimension.Volume => @case.Units.Volume,
            Dimension.Hours => "h",
            Dimension.Energy => "MWh",
            Dimension.OwnPerHour => "per h",
            _ => "",
        };
}
