namespace Penstock.Cases.Validation;

/// <summary>Thermal units.</summary>
internal static class ThermalChecks
{
    public static void Run(Case @case, Findings findings, Names buses)
    {
        var names = new Names(findings, "thermal_units", "thermal unit", @case.ThermalUnits.Select(unit => unit.Name));
        foreach (var (i, unit) in @case.ThermalUnits.Index())
        {
            var place = names[i];
            buses.Resolve(place["bus"], unit.Bus);
            var hasLimits = findings.CheckLimits(place, "min_mw", unit.MinMW, "max_mw", unit.MaxMW);
            CheckCost(findings, place["cost"], unit);
            if (unit.CostSd.Length <= CaseLimits.Coefficients)
                findings.CheckEach(place["cost_sd"], unit.CostSd, Allowed.NonNegative);
            else
                findings.Error(
                    place["cost_sd"],
                    $"has {unit.CostSd.Length} values; the most is {CaseLimits.Coefficients}. Give one for each coefficient of the cost, not for each period."
                );
            findings.Check(place["startup_cost"], unit.StartupCost, Allowed.NonNegative);
            CheckColdStarts(findings, place["cold_starts"], unit);
            findings.Check(place["reserve_mw"], unit.ReserveMW, Allowed.NonNegative);
            findings.Check(place["shutdown_cost"], unit.ShutdownCost, Allowed.NonNegative);
            findings.Check(place["min_up_h"], unit.MinUpH, Allowed.NonNegative);
            findings.Check(place["min_down_h"], unit.MinDownH, Allowed.NonNegative);
            findings.Check(place["ramp_up_mw_per_h"], unit.RampUpMWPerH, Allowed.UpperLimit);
            findings.Check(place["ramp_down_mw_per_h"], unit.RampDownMWPerH, Allowed.UpperLimit);
            CheckSwitchingPower("startup_mw", unit.StartupMW, "start");
            CheckSwitchingPower("shutdown_mw", unit.ShutdownMW, "stop");
            if (unit.Initial is { } initial)
                CheckInitial(findings, place["initial"], unit, initial, hasLimits);

            void CheckSwitchingPower(string key, double mw, string verb)
            {
                if (findings.Check(place[key], mw, Allowed.UpperLimit) && hasLimits && mw < unit.MinMW)
                    findings.Warn(
                        place[key],
                        $"{Words.Number(mw)} is below min_mw, {Words.Number(unit.MinMW)}, so the unit can never {verb}."
                    );
            }
        }
    }

    private static void CheckCost(Findings findings, Place place, ThermalUnit unit)
    {
        foreach (var piece in unit.Cost.Pieces)
        {
            if (!findings.Check(place, piece.FromMW, Allowed.Any) || !findings.CheckPolynomial(place, piece.Cost))
                return;
        }
    }

    private static void CheckColdStarts(Findings findings, Place place, ThermalUnit unit)
    {
        var before = new ColdStart(0, unit.StartupCost);
        foreach (var (k, start) in unit.ColdStarts.Index())
        {
            if (findings.Check(place[k]["after_h"], start.AfterH, Allowed.Positive) && start.AfterH <= before.AfterH)
                findings.Error(
                    place[k]["after_h"],
                    $"{Words.Number(start.AfterH)} h follows {Words.Number(before.AfterH)} h. List them in strictly rising order."
                );
            if (findings.Check(place[k]["cost"], start.Cost, Allowed.NonNegative) && start.Cost < before.Cost)
                findings.Error(
                    place[k]["cost"],
                    $"{Words.Number(start.Cost)} is below {Words.Number(before.Cost)}, the cost of a warmer start. Give the whole cost, not the extra."
                );
            before = start;
        }
    }

    private static void CheckInitial(
        Findings findings,
        Place place,
        ThermalUnit unit,
        ThermalState initial,
        bool hasLimits
    )
    {
        var (at, power) = (place["power_mw"], initial.PowerMW);
        findings.Check(place["hours"], initial.Hours, Allowed.UpperLimit);
        if (!findings.Check(at, power, Allowed.NonNegative))
            return;
        if (!initial.On)
        {
            if (power > 0)
                findings.Error(
                    at,
                    $"is {Words.Number(power)}, but the unit is off. Make it 0, or set on to true.",
                    dependsOn: place["on"]
                );
        }
        else if (power == 0 && findings.IsWritten(at) != true)
        {
            if (double.IsFinite(unit.RampUpMWPerH))
                findings.Warn(at, "is not given, so the unit ramps up from 0 MW in period 1.");
        }
        else if (hasLimits && (power < unit.MinMW || power > unit.MaxMW))
        {
            var limit =
                power < unit.MinMW
                    ? $"below min_mw, {Words.Number(unit.MinMW)}"
                    : $"above max_mw, {Words.Number(unit.MaxMW)}";
            findings.Error(at, $"{Words.Number(power)} is {limit}. A running unit starts within its limits.");
        }
    }
}
