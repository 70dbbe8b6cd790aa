using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods;

/// <summary>
/// Every feature that some method cannot honour, with the methods that can. The auto method honours all. The others
/// also refuse whatever is not in <see cref="PapersSupport"/>.
/// </summary>
internal static class Scope
{
    private const string Commitment = "a unit that can save by stopping";
    private const string RunAlways = "Set must_run: true";
    private const string Narrow = "Narrow the unit's limits";

    private static readonly Feature<Case>[] OfSystem =
    [
        new(
            "buses",
            "a network of lines",
            @case => @case is { Buses.Length: > 1, AcNetwork: null },
            By.Lagrangian,
            "Put all demand on one bus"
        ),
        new("ac_network", "an AC network", @case => @case.AcNetwork is not null, By.Gradient),
        new("losses", "a loss formula", @case => @case.Losses is not null, By.Newton | By.Gradient),
        new("service_level", "a service level", @case => @case.ServiceLevel is not null, By.Lagrangian | By.Search),
        new("shortage_cost", "unserved demand", @case => @case.ShortageCost is not null, By.Lagrangian | By.Search),
        new("reserve_mw", "a reserve", @case => @case.ReserveMW.Any(mw => mw > 0), By.Lagrangian | By.Search),
        new("future_cost", "a future cost", @case => !@case.FutureCostCuts.IsEmpty, By.Lagrangian | By.Search),
        new(
            "count_water_on_its_way",
            "a value for water on its way",
            @case => @case.CountsWaterOnItsWay,
            By.Lagrangian
        ),
        new(
            "renewables",
            "renewables",
            @case => !@case.Renewables.IsEmpty,
            By.Lagrangian | By.Search,
            "Take their power off the demand"
        ),
        new("waterways", "waterways", @case => !@case.Waterways.IsEmpty, By.Lagrangian, "Remove them"),
        new("fuel_contracts", "fuel contracts", @case => !@case.FuelContracts.IsEmpty, By.Gradient, "Remove them"),
        new("markets", "markets", @case => !@case.Markets.IsEmpty, By.AutoAlone, "Remove them"),
        new(
            "output_groups",
            "limits on a group's output",
            @case => !@case.OutputGroups.IsEmpty,
            By.AutoAlone,
            "Remove them"
        ),
        new("soft_limits", "soft limits", @case => !@case.SoftLimits.IsEmpty, By.AutoAlone, "Remove them"),
        new(
            "thermal_units",
            "a system with no unit to take up each change",
            @case => @case.ThermalUnits.All(unit => unit.Fuel is not null),
            ~By.Gradient,
            "Add a thermal unit without a fuel contract"
        ),
    ];

    private static readonly Feature<ThermalUnit>[] OfThermalByPeriod =
    [
        new("outages", "outages", unit => !unit.Outage.IsAll(0), By.AutoAlone, "Remove them"),
        new("available_mw", "derating", unit => !unit.AvailableMW.IsAll(double.PositiveInfinity), By.AutoAlone),
        new("fixed_on", "a fixed commitment", unit => !unit.FixedOn.IsAll(Series.Free), By.AutoAlone),
        new("fixed_mw", "a fixed output", unit => !unit.FixedMW.IsAll(Series.Free), By.AutoAlone),
    ];

    private static readonly Feature<ThermalUnit>[] OfThermal =
    [
        // A unit that idles at no cost may as well run.
        new(
            "must_run",
            Commitment,
            unit => !unit.MustRun && (unit.MinMW > 0 || unit.Cost.PerHour(0) > 0 || unit.Initial is { On: false }),
            ~By.Newton,
            RunAlways
        ),
        new("must_run", "a thermal unit that may stop", unit => !unit.MustRun, ~By.Gradient, RunAlways),
        new("cost", "a cost in pieces", unit => unit.Cost.Pieces.Length > 1, ~By.Gradient, "Give one polynomial"),
        new(
            "fuel",
            "a fuel curve that does not rise throughout",
            unit => unit.Fuel is { } fuel && !Rises(fuel.PerHour, unit.MinMW, unit.MaxMW),
            ~By.Gradient,
            Narrow
        ),
        new("reserve_mw", "a unit's reserve", unit => unit.ReserveMW.Any(mw => mw > 0), By.Lagrangian | By.Search),
        new("ramp_up_mw_per_h", "a ramp limit", unit => double.IsFinite(unit.RampUpMWPerH), By.Lagrangian | By.Search),
        new(
            "ramp_down_mw_per_h",
            "a ramp limit",
            unit => double.IsFinite(unit.RampDownMWPerH),
            By.Lagrangian | By.Search
        ),
        new(
            "startup_mw",
            "a limit on the power at a start",
            unit => unit.Initial is { On: false } && unit.StartupMW < unit.MaxMW,
            By.Lagrangian | By.Search
        ),
        new(
            "min_down_h",
            "a spell off that has yet to end",
            unit => unit.Initial is { On: false } off && off.Hours < unit.MinDownH,
            ~By.Newton
        ),
        .. OfThermalByPeriod,
        new("startup_trajectory", "a start-up trajectory", unit => !unit.StartupTrajectory.IsEmpty, By.AutoAlone),
        new("shutdown_trajectory", "a shut-down trajectory", unit => !unit.ShutdownTrajectory.IsEmpty, By.AutoAlone),
        new("initial.tripped", "a trip", unit => unit.Initial?.Tripped == true, By.AutoAlone),
        new("initial.starts_in_h", "a start under way", unit => unit.Initial?.StartsInH is not null, By.AutoAlone),
    ];

    private static readonly Feature<(Case Case, ThermalUnit Unit)>[] OfThermalInCase =
    [
        new(
            "reserve_within_ramps",
            "a reserve within ramps",
            use => use.Unit.ReserveWithinRamps && use.Unit.ReserveMW.Concat(use.Case.ReserveMW).Any(mw => mw > 0),
            By.AutoAlone
        ),
    ];

    private static readonly Feature<Reservoir>[] OfReservoir =
    [
        new("downstream", "a cascade", reservoir => reservoir.Downstream is not null, ~By.Newton),
        new(
            "travel_h",
            "a travel time",
            reservoir => reservoir is { Downstream: not null, TravelH: > 0 },
            By.Lagrangian | By.Search
        ),
        new(
            "final_volume",
            "an exact final volume or a water budget",
            reservoir => reservoir.FinalVolume is not null,
            ~By.Search,
            "Give a reservoir with a min_final_volume"
        ),
        new(
            "final_water_value",
            "a value for water left at the end",
            reservoir => reservoir.FinalWaterValue != 0,
            By.Lagrangian | By.Search
        ),
        new(
            "min_release",
            "a limit on the release",
            reservoir => reservoir.MinRelease.Any(flow => flow > 0),
            By.Lagrangian | By.Search,
            "Give the units a min_flow instead"
        ),
        new(
            "max_release",
            "a limit on the release",
            reservoir => reservoir.MaxRelease.Any(double.IsFinite),
            By.Lagrangian | By.Search,
            "Give the units a max_flow instead"
        ),
        new(
            "release_ramp_up_per_h",
            "a limit on how fast a release rises",
            reservoir => reservoir.ReleaseRampUpPerH.Any(double.IsFinite),
            By.Lagrangian
        ),
        new(
            "release_ramp_down_per_h",
            "a limit on how fast a release falls",
            reservoir => reservoir.ReleaseRampDownPerH.Any(double.IsFinite),
            By.Lagrangian
        ),
        new("spill_cost", "a cost of spill", reservoir => reservoir.SpillCost.Any(cost => cost != 0), By.Lagrangian),
        new("spillway", "spill that takes its own way", reservoir => reservoir.Spillway is not null, By.Lagrangian),
        // A method that takes no head never uses a level.
        new(
            "forebay_m.points",
            "a table of forebay levels",
            reservoir => reservoir.ForebayM.Polynomial is null,
            ~By.Lagrangian,
            "Give a polynomial"
        ),
        new(
            "tailrace_m.points",
            "a table of tailrace levels",
            reservoir => reservoir.Tailrace.LevelM.Polynomial is null,
            ~By.Lagrangian,
            "Give a polynomial"
        ),
    ];

    private static readonly Feature<HydroPlant>[] OfPlant =
    [
        new("reserve_mw", "a plant's reserve", plant => plant.ReserveMW.Any(mw => mw > 0), By.Lagrangian | By.Search),
        new(
            "max_mw",
            "a limit on several units together",
            plant =>
                plant.Units is not [{ Count: 1 }] && plant.MaxMW < plant.Units.Sum(group => group.Count * group.MaxMW),
            By.Lagrangian | By.Search,
            "Limit each unit instead"
        ),
        new(
            "outages",
            "outages",
            plant => !plant.Outage.IsAll(0) || plant.UnitOutages.Any(unit => !unit.Outage.IsAll(0)),
            By.AutoAlone,
            "Remove them"
        ),
        new("available_mw", "derating", plant => !plant.AvailableMW.IsAll(double.PositiveInfinity), By.AutoAlone),
        new("fixed_mw", "a fixed output", plant => !plant.FixedMW.IsAll(Series.Free), By.AutoAlone),
        new("pumps", "reversible pumps", plant => !plant.Pumps.IsEmpty, By.AutoAlone, "Remove them"),
    ];

    private static readonly Feature<HydroUnitGroup>[] OfGroup =
    [
        new(
            "must_run",
            Commitment,
            group =>
                !group.MustRun
                && group.Production is DischargeCurve curve
                && (
                    group.MinMW > 0
                    || group.MinFlow > 0
                    || curve.Flow.At(0) != 0
                    || group.RunningCost > 0
                    || (group.StartupCost > 0 && group.InitiallyOn < group.Count)
                ),
            ~By.Newton,
            RunAlways
        ),
        new("must_run", "a hydro unit that may stop", group => !group.MustRun, ~By.Gradient, RunAlways),
        new(
            "forbidden_mw",
            "forbidden zones",
            group => !group.ForbiddenZones.IsEmpty,
            By.Lagrangian | By.Search,
            "Remove them"
        ),
        new(
            "efficiency",
            "power that depends on the head",
            group => group.Production is HeadModel,
            By.Lagrangian,
            "Give a discharge curve instead"
        ),
        new(
            "efficiency.points",
            "a table of efficiencies",
            group => group.Production is EfficiencyTable,
            ~By.Lagrangian,
            "Make a hill curve of it with penstock fit"
        ),
        new(
            "production",
            "power that depends on the head",
            group => group.Production is ProductionSurface,
            By.Lagrangian,
            "Give a discharge curve instead"
        ),
        new(
            "discharge",
            "a discharge curve that does not rise throughout",
            group => group.Production is DischargeCurve curve && !Rises(curve.Flow, group.MinMW, group.MaxMW),
            ~By.Gradient,
            Narrow
        ),
        new("outages", "outages", group => !group.UnitsOut.IsAll(0), By.AutoAlone, "Remove them"),
        new("available_mw", "derating", group => !group.AvailableMW.IsAll(double.PositiveInfinity), By.AutoAlone),
        new("fixed_on", "a fixed commitment", group => !group.FixedOn.IsAll(Series.Free), By.AutoAlone),
    ];

    /// <summary>One for each feature that the method cannot honour, at the first item that has it.</summary>
    public static List<InputProblem> Objections(Case @case, SolveMethod method) =>
        method is SolveMethod.Auto
            ? []
            :
            [
                .. Uses(@case, methods => !methods.HasFlag(Flag(method)))
                    .Select(use => Objection(method, use.Place, use.Name, use.Remedy))
                    .GroupBy(
                        problem => (problem.Component, problem.Field?.Split('.')[^1], problem.Message),
                        (_, alike) => Together([.. alike.DistinctBy(problem => problem.Item)])
                    ),
            ];

    /// <summary>The same, with what the method's own options rule out.</summary>
    public static List<InputProblem> Objections(Case @case, SolveOptions options) =>
        options is { Method: SolveMethod.RandomSearch or SolveMethod.Genetic, Search.Repair: false }
        && @case.ServiceLevel is null
            ?
            [
                Objection(
                    options.Method,
                    Place.Root["demand_mw"],
                    "an exact balance without repair",
                    "Allow repair, give a service_level"
                ),
                .. Objections(@case, options.Method),
            ]
            : Objections(@case, options.Method);

    public static InputProblem Objection(SolveMethod method, Place place, string feature, string remedy) =>
        place.Problem($"the {method.Name()} method cannot honour {feature}. {remedy}, or use the auto method.");

    /// <summary>Whether the case has a feature that no other method honours.</summary>
    public static bool NeedsAuto(Case @case) => Uses(@case, methods => methods == By.AutoAlone).Any();

    /// <summary>What makes a thermal unit's limits differ from period to period, or is not known.</summary>
    public static IEnumerable<(string Key, string Name)> ByPeriod(ThermalUnit unit) =>
        OfThermalByPeriod
            .Where(feature => feature.IsUsed(unit))
            .Select(feature => (feature.Key, feature.Name))
            .Concat(PapersSupport.Known.Unknown(unit, Place.Root).Select(use => (use.Key, use.Key)));

    private static IEnumerable<(Place Place, string Name, string Remedy)> Uses(Case @case, Func<By, bool> isWanted)
    {
        var unknown = PapersSupport.Known.Unknown(@case, Place.Root).Select(use => (use.Place, use.Key, "Remove it"));
        return In(OfSystem, @case, Place.Root)
            .Concat(unknown)
            .Concat(
                @case.ThermalUnits.SelectMany((unit, i) => InThermal(unit, Place.OfItem("thermal_units", i, unit.Name)))
            )
            .Concat(
                @case.Reservoirs.SelectMany(
                    (reservoir, r) => In(OfReservoir, reservoir, Place.OfItem("reservoirs", r, reservoir.Name))
                )
            )
            .Concat(
                @case.HydroPlants.SelectMany((plant, p) => InPlant(plant, Place.OfItem("hydro_plants", p, plant.Name)))
            );

        IEnumerable<(Place, string, string)> InThermal(ThermalUnit unit, Place place) =>
            In(OfThermal, unit, place).Concat(In(OfThermalInCase, (@case, unit), place));

        IEnumerable<(Place, string, string)> InPlant(HydroPlant plant, Place place) =>
            In(OfPlant, plant, place)
                .Concat(plant.Units.SelectMany((group, g) => In(OfGroup, group, place["units"][g])));

        IEnumerable<(Place, string, string)> In<T>(Feature<T>[] features, T item, Place place) =>
            features
                .Where(feature => isWanted(feature.Methods) && feature.IsUsed(item))
                .Select(feature =>
                    (feature.Key.Split('.').Aggregate(place, (at, key) => at[key]), feature.Name, feature.Remedy)
                );
    }

    private static InputProblem Together(InputProblem[] alike) =>
        alike.Length == 1
            ? alike[0]
            : alike[0] with
            {
                Message =
                    $"{alike[0].Message} The same goes for "
                    + $"{Words.List([.. alike.Skip(1).Select(problem => Words.Quote(problem.Item!))], most: 5)}.",
            };

    private static By Flag(SolveMethod method) =>
        method switch
        {
            SolveMethod.Newton => By.Newton,
            SolveMethod.Lagrangian => By.Lagrangian,
            SolveMethod.Gradient => By.Gradient,
            _ => By.Search,
        };

    // The gradient method's pseudo price divides by the slope.
    private static bool Rises(Polynomial curve, double minMW, double maxMW) =>
        curve.SlopeAt(minMW) > 0 && curve.Derivative().SignChanges(minMW, maxMW).Count == 0;

    private sealed record Feature<T>(
        string Key,
        string Name,
        Func<T, bool> IsUsed,
        By Methods,
        string Remedy = "Remove it"
    );

    [Flags]
    private enum By
    {
        AutoAlone = 0,
        Newton = 1,
        Lagrangian = 2,
        Gradient = 4,
        Search = 8,
    }
}
