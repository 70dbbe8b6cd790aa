using Penstock.Cases;
using Penstock.Reports.Pages;
using Penstock.Schedules.Auditing;

namespace Penstock.Reports.Sections;

/// <summary>The headroom that is held, as the audit counts it, against each reserve that the case asks for.</summary>
internal static class Reserves
{
    public static Section Of(Outcome outcome)
    {
        return new(
            "reserves",
            "Reserves",
            "Headroom is what the running units could add.",
            [.. All(outcome).Select(ViewOf)],
            IsHalf: true
        );

        static View ViewOf(HeldReserve reserve)
        {
            var traces = Overview.Known(
                new Trace("Headroom", Mark.Stack, reserve.HeldMW) { Colour = Palette.Hydro[1] },
                new Trace("Required", Mark.Step, reserve.RequiredMW) { Colour = Palette.Ink }
            );
            return new(reserve.Name, new Chart($"{reserve.Name}: headroom and reserve", "MW", traces));
        }
    }

    public static IEnumerable<HeldReserve> All(Outcome outcome)
    {
        var @case = outcome.Case;
        if (!@case.ReserveMW.IsAll(0))
            yield return new("System", outcome.Audit.HeadroomMW, outcome.ByPeriod(t => @case.ReserveMW[t]));
        foreach (var (plant, headroomMW) in @case.HydroPlants.Zip(outcome.Audit.PlantHeadroomMW))
        {
            if (!plant.ReserveMW.IsAll(0))
                yield return new(plant.Name, headroomMW, outcome.ByPeriod(new PlantTimeline(plant).ReserveMW));
        }

        foreach (var (unit, run) in @case.ThermalUnits.Zip(outcome.Schedule.ThermalUnits))
        {
            if (!unit.ReserveMW.IsAll(0) && run.On.Contains(true))
                yield return new(
                    unit.Name,
                    outcome.ByPeriod(t => run.On[t] ? ThermalRules.HeadroomMW(unit, run, t, @case.StepH[t]) : 0),
                    outcome.ByPeriod(t => run.On[t] ? unit.ReserveMW[t] : 0)
                );
        }
    }

    public sealed record HeldReserve(string Name, double[] HeldMW, double[] RequiredMW);
}
