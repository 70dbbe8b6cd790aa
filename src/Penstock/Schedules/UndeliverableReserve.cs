using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Physics;

namespace Penstock.Schedules;

/// <summary>
/// Warns of a reserve that a schedule meets only on paper. A running turbine's headroom counts up to its
/// <c>max_mw</c>, although its head and <c>max_flow</c>, or the water left, may not let it get there.
/// What it could deliver is overstated, never understated: the head stays as scheduled, and each plant has all of its
/// reservoir's water above the minimum, and its spill, for the one period.
/// </summary>
internal sealed class UndeliverableReserve(IndexedCase indexedCase, Schedule schedule)
{
    // Less than this share of a reserve is within the error of sampling a turbine's curve.
    private const double Allowance = 0.01;

    // A turbine's range is sampled at so many even steps, and at so many halvings towards its scheduled point.
    private const int Samples = 16;

    private readonly double[][] turbined = new WaterFlows(indexedCase, schedule).Turbined;

    /// <summary>Whether the case has a reserve that turbines may hold.</summary>
    public static bool CanArise(Case @case) =>
        @case.HydroPlants.Any(plant => !plant.ReserveMW.IsAll(0) || !@case.ReserveMW.IsAll(0));

    /// <param name="indexedCase">The case.</param>
    /// <param name="schedule">Its schedule.</param>
    /// <param name="headroomMW">The headroom of all running units in each period, as the audit counts it.</param>
    public static IEnumerable<InputProblem> Warnings(IndexedCase indexedCase, Schedule schedule, double[] headroomMW) =>
        CanArise(indexedCase.Stated)
            ? new UndeliverableReserve(indexedCase, schedule)
                .Find(headroomMW)
                .Select(found => found.Place.Problem(found.Message))
            : [];

    private List<Finding> Find(double[] systemHeadroomMW)
    {
        var @case = indexedCase.Stated;
        var plants = Enumerable.Range(0, @case.HydroPlants.Length).ToArray();
        var headrooms = Array.ConvertAll(plants, p =>
            Enumerable.Range(0, indexedCase.Periods).Select(t => HeadroomOf(p, t)).ToArray()
        );

        List<Finding> ofPlants = [];
        foreach (var (p, plant) in @case.HydroPlants.Index())
        {
            var place = Place.OfItem("hydro_plants", p, plant.Name)["reserve_mw"];
            if (Check(place, plant.ReserveMW, t => headrooms[p][t].CountedMW, [headrooms[p]]) is { } finding)
                ofPlants.Add(finding);
        }

        List<Finding> all = [.. AlikeWarnings.SummedUp(ofPlants)];
        if (Check(Place.Root["reserve_mw"], @case.ReserveMW, t => systemHeadroomMW[t], headrooms) is { } ofSystem)
            all.Insert(0, ofSystem);
        return all;
    }

    private Finding? Check(Place place, Series reserveMW, Func<int, double> countedMW, Headroom[][] plants)
    {
        double DeliverableMW(int t) => countedMW(t) - plants.Sum(plant => plant[t].LackingMW);

        // A reserve that is missed even on paper is a violation or a breach, and is reported as such.
        double ShortfallMW(int t) => Math.Min(reserveMW[t], countedMW(t)) - DeliverableMW(t);

        int[] periods =
        [
            .. Enumerable
                .Range(0, indexedCase.Periods)
                .Where(t => reserveMW[t] > 0 && ShortfallMW(t) > Allowance * reserveMW[t]),
        ];
        if (periods.Length == 0)
            return null;
        var worst = periods.MaxBy(ShortfallMW);
        var lacking = plants
            .Select(plant => plant[worst])
            .Where(plant => plant.LackingMW > 0)
            .OrderByDescending(plant => plant.LackingMW)
            .ToList();
        var causes = lacking.ConvertAll(plant =>
            $"{Words.Quote(plant.Plant)} lacks the {(plant.LacksWater ? "water" : "head or flow")} for "
            + $"{Words.Number(plant.LackingMW, 4)} MW"
        );
        var remedy = lacking[0].LacksWater
            ? "Keep the plant off then with fixed_mw: 0, or raise reserve_mw by what is lacking."
            : "Lower the units' available_mw to what they can give at that head, or raise reserve_mw by what "
                + "is lacking.";
        return new(
            place,
            $"is met in {Words.Periods(periods)} only by headroom that turbines cannot deliver. "
                + $"In period {worst + 1}, at most "
                + $"{Words.Number(Math.Max(0, Math.Round(DeliverableMW(worst), 9)), 4)} of "
                + $"{Words.Number(reserveMW[worst], 4)} MW can be given: {Words.List(causes, most: 3)}. {remedy}"
        );
    }

    private Headroom HeadroomOf(int p, int t)
    {
        var plant = indexedCase.Stated.HydroPlants[p];
        if (plant.ReserveMW[t] == 0 && indexedCase.Stated.ReserveMW[t] == 0)
            return new(plant.Name, 0, 0, LacksWater: false);
        var r = indexedCase.ReservoirAt(plant.Reservoir);
        var spareFlow = SpareFlow(r, t);
        var countedMW = 0.0;
        var withAnyWaterMW = 0.0;
        var bestMWPerFlow = 0.0;
        foreach (var ((group, _), unit) in plant.EachUnit().Zip(schedule.HydroPlants[p].Units))
        {
            if (!unit.On[t])
                continue;
            var roomMW = Math.Max(0, group.CapacityMW(t) - unit.PowerMW[t]);
            if (double.IsInfinity(roomMW))
                return new(plant.Name, roomMW, 0, LacksWater: false);
            var bestMW = 0.0;
            foreach (var (moreFlow, moreMW) in Increases(group, r, t, unit, roomMW))
            {
                bestMW = Math.Max(bestMW, Math.Min(moreMW, roomMW));
                bestMWPerFlow = Math.Max(bestMWPerFlow, moreFlow > 0 ? moreMW / moreFlow : double.MaxValue);
            }

            countedMW += roomMW;
            withAnyWaterMW += bestMW;
        }

        var fromWaterMW = double.IsFinite(spareFlow) ? bestMWPerFlow * spareFlow : double.PositiveInfinity;
        return new(
            plant.Name,
            countedMW,
            countedMW - Math.Min(withAnyWaterMW, fromWaterMW),
            fromWaterMW < withAnyWaterMW
        );
    }

    // A water budget is an amount to be used, not a store that can run dry.
    private double SpareFlow(int r, int t)
    {
        var reservoir = indexedCase.Case.Reservoirs[r];
        var stored = schedule.Reservoirs[r];
        var spareVolume = Math.Max(0, stored.Volume[t] - reservoir.MinVolume[t]);
        return reservoir.IsBudget
            ? double.PositiveInfinity
            : spareVolume / indexedCase.VolumePerFlow(t) + stored.Spill[t];
    }

    /// <summary>Points on a unit's curve above its scheduled one, within its most flow.</summary>
    private IEnumerable<(double Flow, double PowerMW)> Increases(
        HydroUnitGroup group,
        int r,
        int t,
        HydroUnitDispatch unit,
        double roomMW
    )
    {
        var stored = schedule.Reservoirs[r];
        var grossHeadM = indexedCase.Case.Reservoirs[r].GrossHeadM(stored.Volume[t], turbined[r][t], stored.Spill[t]);
        (double Flow, double PowerMW) At(double setting) =>
            group.At(setting, stored.Volume[t], grossHeadM, indexedCase.Case.Units);

        var from = group.Production is DischargeCurve ? unit.PowerMW[t] : unit.Flow[t];
        var scheduled = At(from);
        var reach = Reach(step =>
        {
            var (flow, powerMW) = At(from + step);
            return flow <= group.MaxFlow && Math.Abs(powerMW - scheduled.PowerMW) <= roomMW;
        });
        for (var k = 1; k <= Samples && reach > 0; k++)
        {
            foreach (var point in new[] { At(from + reach * k / Samples), At(from + Math.ScaleB(reach, -k)) })
                yield return (point.Flow - scheduled.Flow, point.PowerMW - scheduled.PowerMW);
        }
    }

    /// <summary>The longest step that is allowed, by doubling and then bisection.</summary>
    private static double Reach(Func<double, bool> isAllowed)
    {
        // A millionth of the case's unit, which is the audit's tolerance on a flow.
        const double ShortestStep = 1e-6;
        var low = 0.0;
        var high = ShortestStep;
        for (; high < CaseLimits.Magnitude && isAllowed(high); high *= 2)
            low = high;
        for (var k = 0; k < Samples && low > 0; k++)
        {
            var middle = (low + high) / 2;
            if (isAllowed(middle))
                low = middle;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>A plant's headroom in one period, and how much of it cannot be delivered.</summary>
    private readonly record struct Headroom(string Plant, double CountedMW, double LackingMW, bool LacksWater);
}
