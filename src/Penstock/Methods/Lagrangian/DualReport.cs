using System.Collections.Immutable;

namespace Penstock.Methods.Lagrangian;

/// <summary>How the Lagrangian method reached its bound.</summary>
/// <param name="History">Each iteration of the bundle method.</param>
/// <param name="Multipliers">
/// The multipliers of the best certified dual value; none if the run ended before the first.
/// </param>
public sealed record DualReport(ImmutableArray<DualIteration> History, ImmutableArray<Multiplier> Multipliers);

/// <summary>One iteration of the bundle method.</summary>
public sealed record DualIteration
{
    /// <summary>
    /// The dual function at the best multipliers so far. It rests on local solutions, so it is no bound.
    /// </summary>
    public double DualValue { get; init; }

    /// <summary>How much the bundle's model expects the next step to add.</summary>
    public double PredictedRise { get; init; }

    /// <summary>Whether this iteration's multipliers became the best.</summary>
    public bool IsSerious { get; init; }

    /// <summary>The nonlinear programs solved so far.</summary>
    public long NonlinearPrograms { get; init; }

    /// <summary>Their SQP iterations.</summary>
    public long SqpIterations { get; init; }

    /// <summary>The proven bound at the best multipliers, if they were certified after this iteration.</summary>
    public double? Bound { get; init; }
}

/// <summary>The price of one relaxed constraint over the horizon.</summary>
/// <param name="Kind">What is priced, such as <c>thermal_power</c> or <c>turbined_flow</c>.</param>
/// <param name="Element">Whose it is: a thermal unit, a reservoir, a plant, or a plant's group of units.</param>
/// <param name="Values">
/// For each period: what is paid for a MWh of power or reserve, or charged for a unit of volume or an hour of running.
/// </param>
public sealed record Multiplier(string Kind, string Element, ImmutableArray<double> Values);
