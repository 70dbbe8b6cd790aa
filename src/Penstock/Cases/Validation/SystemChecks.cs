namespace Penstock.Cases.Validation;

/// <summary>The horizon, the units, and what belongs to the system as a whole.</summary>
internal static class SystemChecks
{
    private static Place Top => Place.Root;

    public static void Run(Case @case, Findings findings, Names reservoirs)
    {
        CheckSize(@case, findings);
        findings.Check(Top["step_h"], @case.StepH, Allowed.Positive);
        CheckUnit("volume", @case.Units.Volume, WaterUnits.VolumeNames);
        CheckUnit("flow", @case.Units.Flow, WaterUnits.FlowNames);
        if (@case.ShortageCost is { } cost)
            findings.Check(Top["shortage_cost"], cost, Allowed.NonNegative);

        var unlimited = @case
            .ThermalUnits.Where(unit => double.IsPositiveInfinity(unit.MaxMW))
            .Select(unit => unit.Name)
            .Concat(@case.HydroPlants.Where(HasUnlimitedUnit).Select(plant => plant.Name));
        CheckReserve(findings, Top, @case.ReserveMW, unlimited);

        foreach (var (i, cut) in @case.FutureCostCuts.Index())
        {
            var place = Top["future_cost"]["cuts"][i];
            findings.Check(place["constant"], cut.Constant, Allowed.Any);
            foreach (var (reservoir, slope) in cut.Slopes)
            {
                reservoirs.Resolve(place["slopes"][reservoir], reservoir);
                findings.Check(place["slopes"][reservoir], slope, Allowed.Any);
            }
        }

        void CheckUnit(string key, string unit, IReadOnlyList<string> known)
        {
            if (!known.Contains(unit))
                findings.Error(
                    Top["units"][key],
                    $"{Words.Quote(unit)} is not a {key} unit. {Spelling.Advice(unit, known)}"
                );
        }
    }

    public static bool HasUnlimitedUnit(HydroPlant plant) =>
        plant.Units.Any(group => double.IsPositiveInfinity(group.MaxMW));

    /// <summary>
    /// Checks a system's or a plant's reserve, given those of its members that have a unit without a most power.
    /// </summary>
    public static void CheckReserve(Findings findings, Place owner, Series reserveMW, IEnumerable<string> unlimited)
    {
        if (
            findings.Check(owner["reserve_mw"], reserveMW, Allowed.NonNegative)
            && reserveMW.Any(mw => mw > 0)
            && unlimited.Select(Words.Quote).ToList() is [_, ..] names
        )
            findings.Warn(
                owner["reserve_mw"],
                "is void while a unit without max_mw runs, since its headroom has no limit. Give max_mw to "
                    + $"every unit of {Words.List(names, most: 5)}."
            );
    }

    private static void CheckSize(Case @case, Findings findings)
    {
        var components =
            @case.Buses.Length
            + @case.Lines.Length
            + @case.ThermalUnits.Length
            + @case.Renewables.Length
            + @case.Reservoirs.Length
            + @case.Waterways.Length
            + @case.Markets.Length
            + @case.OutputGroups.Length
            + Components.ScheduledItems(@case).Count()
            + @case
                .HydroPlants.SelectMany(plant => plant.Units)
                .Sum(group => (long)Math.Clamp(group.Count, 0, CaseLimits.UnitsInGroup));
        if (!findings.PeriodsAreValid)
            findings.Error(Top["periods"], $"{@case.Periods} must be from 1 to {CaseLimits.Periods}.");
        else if (components * @case.Periods > CaseLimits.Rows)
            findings.Error(
                Top["periods"],
                $"{@case.Periods} periods of {components} components exceed {CaseLimits.Rows} in all. Use "
                    + "fewer, longer periods."
            );
    }
}
