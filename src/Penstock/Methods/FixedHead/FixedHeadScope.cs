using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Methods.FixedHead;

/// <summary>The features of a case that lie outside the fixed-head problem: one bus, units that always run, and water that only counts in total.</summary>
internal static class FixedHeadScope
{
    private const string Commitment = "a unit that can save by stopping";
    private const string RunAlways = "Set must_run: true";

    /// <summary>One for each feature, at the first item that has it.</summary>
    public static List<InputProblem> Objections(Case @case) => [.. OfSystem(@case)
        .Concat(RiverScope.Objections(@case, SolveMethod.Newton))
        .Concat(@case.ThermalUnits.SelectMany((unit, i) => OfThermal(unit, Place.OfItem("thermal_units", i, unit.Name))))
        .Concat(@case.Reservoirs.SelectMany((reservoir, i) => OfReservoir(reservoir, Place.OfItem("reservoirs", i, reservoir.Name))))
        .Concat(@case.HydroPlants.SelectMany((plant, i) => OfPlant(plant, Place.OfItem("hydro_plants", i, plant.Name))))
        .GroupBy(problem => (problem.Component, problem.Field, problem.Message), (_, alike) => Together([.. alike]))];

    /// <summary>The case without its costs and without the limits that can simply be dropped. If this has no schedule, neither has the case.</summary>
    public static Case Relaxed(Case @case)
    {
        // Renewables and unserved demand become one unit, which has no row in a loss formula.
        if (@case.Losses is not null && !@case.Renewables.IsEmpty) return @case;
        var free = CostCurve.FromPolynomial(0);
        var others = new ThermalUnit { Name = "", Cost = free, MaxMW = @case.ShortageCost is null ? @case.Renewables.Sum(source => source.AvailableMW.Max()) : double.PositiveInfinity };
        return @case with
        {
            ShortageCost = null,
            ReserveMW = 0,
            FutureCostCuts = [],
            CountsWaterOnItsWay = false,
            Renewables = [],
            ThermalUnits = [others, .. @case.ThermalUnits.Select(unit => new ThermalUnit { Name = unit.Name, Cost = free, MustRun = true, MinMW = unit.MustRun ? unit.MinMW : 0, MaxMW = unit.MaxMW })],
            Reservoirs = [.. @case.Reservoirs.Select(reservoir => reservoir with
            {
                MinRelease = 0,
                MaxRelease = Series.Unlimited,
                ReleaseRampUpPerH = Series.Unlimited,
                ReleaseRampDownPerH = Series.Unlimited,
                SpillCost = 0,
                FinalWaterValue = 0,
            })],
            HydroPlants = [.. @case.HydroPlants.Select(plant => plant with { ReserveMW = 0, Units = [.. plant.Units.Select(group => group with { ForbiddenZones = [] })] })],
        };
    }

    public static InputProblem Objection(Place place, string feature, string remedy = "Remove it") =>
        place.Problem($"the newton method cannot honour {feature}. {remedy}, or use the auto method.");

    private static InputProblem Together(InputProblem[] alike) => alike.Length == 1 ? alike[0]
        : alike[0] with { Message = $"{alike[0].Message} The same goes for {Words.List([.. alike.Skip(1).Select(problem => Words.Quote(problem.Item!))], most: 5)}." };

    private static IEnumerable<InputProblem> OfSystem(Case @case)
    {
        var top = Place.Root;
        if (@case.Buses.Length > 1) yield return Objection(top["buses"], "a network", "Put all demand on one bus");
        if (@case.ServiceLevel is not null) yield return Objection(top["service_level"], "a service level");
        if (@case.ShortageCost is not null) yield return Objection(top["shortage_cost"], "unserved demand");
        if (@case.ReserveMW.Any(mw => mw > 0)) yield return Objection(top["reserve_mw"], "a reserve");
        if (!@case.FutureCostCuts.IsEmpty) yield return Objection(top["future_cost"], "a future cost");
        if (!@case.Renewables.IsEmpty) yield return Objection(top["renewables"], "renewables", "Take their power off the demand");
        if (!@case.Waterways.IsEmpty) yield return Objection(top["waterways"], "waterways", "Remove them");
    }

    private static IEnumerable<InputProblem> OfThermal(ThermalUnit unit, Place place)
    {
        // A unit that idles at no cost may as well run.
        var startsOff = unit.Initial is { On: false };
        if (!unit.MustRun && (unit.MinMW > 0 || unit.Cost.PerHour(0) > 0 || startsOff)) yield return Objection(place["must_run"], Commitment, RunAlways);
        if (unit.ReserveMW.Any(mw => mw > 0)) yield return Objection(place["reserve_mw"], "a reserve");
        if (double.IsFinite(unit.RampUpMWPerH)) yield return Objection(place["ramp_up_mw_per_h"], "a ramp limit");
        if (double.IsFinite(unit.RampDownMWPerH)) yield return Objection(place["ramp_down_mw_per_h"], "a ramp limit");
        if (startsOff && unit.StartupMW < unit.MaxMW) yield return Objection(place["startup_mw"], "a limit on the power at a start");
        if (startsOff && unit.Initial?.Hours < unit.MinDownH) yield return Objection(place["min_down_h"], "a spell off that has yet to end");
    }

    private static IEnumerable<InputProblem> OfReservoir(Reservoir reservoir, Place place)
    {
        if (reservoir.Downstream is not null) yield return Objection(place["downstream"], "a cascade");
        if (reservoir.MinRelease.Any(flow => flow > 0)) yield return Objection(place["min_release"], "a limit on the release", "Give the units a min_flow instead");
        if (reservoir.MaxRelease.Any(double.IsFinite)) yield return Objection(place["max_release"], "a limit on the release", "Give the units a max_flow instead");
    }

    private static IEnumerable<InputProblem> OfPlant(HydroPlant plant, Place place)
    {
        if (plant.ReserveMW.Any(mw => mw > 0)) yield return Objection(place["reserve_mw"], "a reserve");
        if (plant.Units is not [{ Count: 1 }] && plant.MaxMW < plant.Units.Sum(group => group.Count * group.MaxMW))
            yield return Objection(place["max_mw"], "a limit on several units together", "Limit each unit instead");
        foreach (var (g, group) in plant.Units.Index())
        {
            var at = place["units"][g];
            if (!group.ForbiddenZones.IsEmpty) yield return Objection(at["forbidden_mw"], "forbidden zones", "Remove them");
            if (group.Production is not DischargeCurve curve)
                yield return Objection(at[group.Production is HillCurve ? "efficiency" : "production"], "power that depends on the head", "Give a discharge curve instead");
            else if (!group.MustRun && (group.MinMW > 0 || group.MinFlow > 0 || curve.Flow.At(0) != 0 || group.RunningCost > 0 || (group.StartupCost > 0 && group.InitiallyOn < group.Count)))
                yield return Objection(at["must_run"], Commitment, RunAlways);
        }
    }
}
