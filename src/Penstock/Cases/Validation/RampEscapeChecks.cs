namespace Penstock.Cases.Validation;

/// <summary>
/// Warns of a ramp that a unit escapes by stopping. Ramps hold between two periods on. Without a minimum or a cost of
/// switching, off is as good as on at 0 MW, and the unit can go from there to any power at once.
/// </summary>
internal static class RampEscapeChecks
{
    /// <summary>For a valid case.</summary>
    public static void Run(Case @case, Findings findings)
    {
        var stepH = @case.StepH.Min();
        List<Finding> escaped = [];
        foreach (var (i, unit) in @case.ThermalUnits.Index())
        {
            if (!SwitchesFreely(unit, stepH) || (@case.Periods == 1 && unit.Initial is null))
                continue;
            var escapesUp = unit.RampUpMWPerH * stepH < unit.MaxMW && !IsStated(unit.StartupMW);
            var escapesDown = unit.RampDownMWPerH * stepH < unit.MaxMW && !IsStated(unit.ShutdownMW);
            if (!escapesUp && !escapesDown)
                continue;
            var how = escapesUp
                ? "it can be off rather than at 0 MW, and then start at any power"
                : "it can stop from any power";
            escaped.Add(
                new(
                    Place.OfItem("thermal_units", i, unit.Name)[escapesUp ? "ramp_up_mw_per_h" : "ramp_down_mw_per_h"],
                    $"holds only between two periods on. The unit has no min_mw and switches for free, so {how}. "
                        + "Set ramps_when_switching: true or must_run: "
                        + $"true, or give {(escapesUp ? "startup_mw" : "shutdown_mw")}."
                )
            );
        }

        findings.Warnings.AddRange(AlikeWarnings.SummedUp(escaped));

        // Whoever limits the power of a start or a stop has decided how the unit switches.
        static bool IsStated(double limitMW) => double.IsFinite(limitMW);
    }

    private static bool SwitchesFreely(ThermalUnit unit, double stepH) =>
        unit is { MinMW: 0, MustRun: false, RampsWhenSwitching: false, ShutdownCost: 0 }
        && unit.StartCost(stepH) == 0
        && unit.MinDownH <= stepH
        && unit.StartupTrajectory.IsEmpty
        && unit.ShutdownTrajectory.IsEmpty
        && !unit.FixedOn.IsAll(1)
        && unit.FixedMW.Any(double.IsNaN);
}
