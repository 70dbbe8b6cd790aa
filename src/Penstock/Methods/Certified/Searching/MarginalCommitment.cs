using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Thermal;
using Penstock.Schedules;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// The commitment at which prices are taken. A unit that costs nothing to start or to keep on at no load is as good as
/// running, so it is put on at zero power wherever the audit allows that.
/// </summary>
internal static class MarginalCommitment
{
    // Each audit takes back the starts next to a violation, which may bring the next one to light.
    private const int MaxAudits = 6;

    // As a share of a unit's size: far enough past a joint of its cost to choose the piece above.
    private const double PastJoint = 1e-5;

    /// <summary>
    /// A start can also take freedom away: a ramp then binds, or a pump must stand. So the first commitment leaves such
    /// starts out, and a second one has them, if there are any.
    /// </summary>
    public static Dispatch[] Of(Problem problem, Dispatch dispatch)
    {
        var harmless = WithFreeStarts(problem, dispatch, mayRestrict: false);
        var mayRestrict = problem.Pumps.Length > 0 || problem.Fuels.Any(fuel => RestrictsWhenOn(fuel.Unit));
        var all = mayRestrict ? WithFreeStarts(problem, dispatch, mayRestrict) : harmless;
        return RunningUnits(all) > RunningUnits(harmless)
            ? [OnPiecesAbove(problem, harmless), OnPiecesAbove(problem, all)]
            : [OnPiecesAbove(problem, harmless)];
    }

    private static bool RestrictsWhenOn(ThermalUnit unit) =>
        Math.Min(unit.RampUpMWPerH, unit.RampDownMWPerH) < double.PositiveInfinity
        || Math.Min(unit.StartupMW, unit.ShutdownMW) < unit.MaxMW;

    private static Dispatch OnPiecesAbove(Problem problem, Dispatch started)
    {
        return started with
        {
            ThermalMW =
            [
                .. problem.Fuels.Zip(started.ThermalMW, (fuel, powers) =>
                    Array.ConvertAll(powers, mw => OnPieceAbove(fuel, mw))
                ),
            ],
        };
    }

    // One more MW at a joint is made on the piece above, unless the cost jumps there.
    private static double OnPieceAbove(FuelCurve fuel, double powerMW)
    {
        if (fuel.Stretches.Count == 1)
            return powerMW;
        var aboveMW = powerMW + PastJoint * Math.Min(1, fuel.PowerMW.High);
        var here = fuel.StretchAt(powerMW);
        var above = fuel.StretchAt(aboveMW);
        var jump = above.At(above.Domain.Low) - here.At(here.Domain.High);
        return above != here && Math.Abs(jump) <= 1e-9 * here.Range.Magnitude ? aboveMW : powerMW;
    }

    private static Dispatch WithFreeStarts(Problem problem, Dispatch dispatch, bool mayRestrict)
    {
        HashSet<(string Item, int Period)> barred = [];
        bool MayStart(int i, int t) =>
            IsFreeToStart(problem, i, t, dispatch.ThermalOn[i])
            && (mayRestrict || !RestrictsWhenOn(problem.Fuels[i].Unit))
            && !barred.Contains((problem.Fuels[i].Unit.Name, t));
        bool MayGenerate(Loading idle) =>
            mayRestrict || problem.Pumps.All(pump => pump.Plant != idle.Band.Turbine.Plant);
        for (var audits = 0; audits < MaxAudits; audits++)
        {
            var started = dispatch with
            {
                ThermalOn =
                [
                    .. problem.Fuels.Select(
                        (_, i) => problem.EachPeriod(t => dispatch.ThermalOn[i][t] || MayStart(i, t))
                    ),
                ],
                Hydro =
                [
                    .. problem.HeadFunctions.Select(
                        (_, r) =>
                            problem.EachPeriod(t =>
                                (Loading[])
                                    [.. dispatch.Hydro[r][t], .. IdleUnits(problem, dispatch, r, t).Where(MayGenerate)]
                            )
                    ),
                ],
            };
            if (RunningUnits(started) == RunningUnits(dispatch))
                break;
            var report = Audit.Check(problem.IndexedCase, started.ToSchedule(problem));
            if (report.Passed)
                return started;
            foreach (var violation in report.Violations)
            {
                barred.Add((violation.Item, violation.Period));
                barred.Add((violation.Item, violation.Period - 1));

                // A spell that is too short may reach back any way, so in the end the unit is left as it was.
                // So is one that pays for a start, since a gap in its spell would add one.
                var paysToSwitch = problem.Fuels.Any(fuel =>
                    fuel.Unit.Name == violation.Item && PaysToSwitch(fuel.Unit)
                );
                if (audits >= MaxAudits - 2 || paysToSwitch)
                    barred.UnionWith(problem.EachPeriod(t => (violation.Item, t)));
            }
        }

        return dispatch;
    }

    private static int RunningUnits(Dispatch dispatch) =>
        dispatch.ThermalOn.Sum(unit => unit.Count(on => on))
        + dispatch.Hydro.Sum(reservoir => reservoir.Sum(site => site.Sum(loading => loading.Count)));

    private static bool PaysToSwitch(ThermalUnit unit) =>
        unit.StartupCost != 0 || unit.ShutdownCost != 0 || unit.ColdStarts.Any(start => start.Cost != 0);

    // A unit that runs at some time anyway can be on throughout with no further start.
    private static bool CanStayOn(Problem problem, int i, bool[] on) =>
        (on.Contains(true) || problem.Fuels[i].Unit.Initial is not { On: false })
        && Enumerable.Range(0, on.Length).All(t => problem.Timelines[i].Required(t) != false);

    private static bool IsFreeToStart(Problem problem, int i, int t, bool[] on) =>
        problem.Fuels[i].Unit is { MinMW: 0 } unit
        && (!PaysToSwitch(unit) || CanStayOn(problem, i, on))
        && unit.Cost.PerHour(0) == 0
        && (unit.Fuel?.PerHour.At(0) ?? 0) == 0
        && !problem.Timelines[i].HasTrajectories
        && !IsCounted(problem, Components.ThermalUnits, i)
        && problem.Timelines[i].Required(t) != false;

    // A start that a constraint counts is not free.
    private static bool IsCounted(Problem problem, Component component, int item) =>
        problem.Survey.IsNamed(new ItemResult(component, item, Column.On))
        || problem.Survey.IsNamed(new ItemResult(component, item, Column.Starts));

    // One more unit of each turbine that can stand at no flow and no power for nothing.
    private static IEnumerable<Loading> IdleUnits(Problem problem, Dispatch dispatch, int r, int t)
    {
        var running = dispatch.Hydro[r][t];
        foreach (
            var band in problem.BandsAt[r].Where(band => band.PowerLimits.Low == 0).DistinctBy(band => band.Turbine)
        )
        {
            var turbine = band.Turbine;
            if (
                turbine.Group is not { MinFlow: 0, RunningCost: 0, StartupCost: 0 }
                || IsCounted(problem, Components.HydroPlants, turbine.Plant)
            )
                continue;
            var ofGroup = running
                .Where(units =>
                    units.Band.Turbine.Plant == turbine.Plant && units.Band.Turbine.GroupPlace == turbine.GroupPlace
                )
                .ToArray();
            var isSpare =
                ofGroup.Sum(units => units.Count) < turbine.GroupRunning[t].Most
                && ofGroup.Where(units => units.Band.Turbine == turbine).Sum(units => units.Count)
                    < turbine.Running[t].Most;
            var isPumping = problem.Pumps.Any(pump =>
                pump.Plant == turbine.Plant && dispatch.Waterway[pump.Waterway][t] > 0
            );
            var state = dispatch.State(problem, turbine, t);
            if (isSpare && !isPumping && turbine.CanRunAt(0, state) && turbine.Output.At(0, state) == 0)
                yield return band.Load(1, 0, state);
        }
    }
}
