using System.Collections.Immutable;
using Penstock.Cases.Validation;

namespace Penstock.Cases;

/// <summary>Checks that a case makes sense. It does not ask whether the case has a schedule.</summary>
public static class CaseValidator
{
    /// <summary>Finds every error and warning in a case. Fields are named by their keys in a case file.</summary>
    public static ValidationReport Validate(Case @case)
    {
        ArgumentNullException.ThrowIfNull(@case);
        var findings = Find(@case, isWritten: null);
        return new(Problems(findings.Errors), Problems(findings.Warnings));

        static ImmutableArray<InputProblem> Problems(List<Finding> found) =>
            [.. found.Select(finding => finding.Place.Problem(finding.Message))];
    }

    /// <summary>Throws an <see cref="ArgumentException"/> that lists the case's errors, if it has any.</summary>
    internal static void Require(Case @case)
    {
        if (Validate(@case) is { IsValid: false } report)
            throw new ArgumentException($"The case is not valid:\n{string.Join('\n', report.Errors)}", nameof(@case));
    }

    /// <param name="case">The case.</param>
    /// <param name="isWritten">
    /// For a case from a file: whether the file states this place, rather than leaving it to its default.
    /// </param>
    internal static Findings Find(Case @case, Func<Place, bool>? isWritten)
    {
        var findings = new Findings(@case.Periods, isWritten);
        var buses = new Names(findings, "buses", "bus", @case.Buses.Select(bus => bus.Name));
        var reservoirs = new Names(
            findings,
            "reservoirs",
            "reservoir",
            @case.Reservoirs.Select(reservoir => reservoir.Name)
        );
        SystemChecks.Run(@case, findings, reservoirs);
        NetworkChecks.Run(@case, findings, buses);
        ThermalChecks.Run(@case, findings, buses);
        RiverChecks.Run(@case, findings, buses, reservoirs);
        HydroChecks.Run(@case, findings, buses, reservoirs);
        HeadChecks.Run(@case, findings, reservoirs);
        LossChecks.Run(@case, findings);
        UncertaintyChecks.Run(@case, findings, buses, reservoirs);
        AcChecks.Run(@case, findings, buses);
        FuelChecks.Run(@case, findings);
        MarketChecks.Run(@case, findings, buses);
        BatteryChecks.Run(@case, findings, buses);
        OperationChecks.Run(@case, findings);
        ConstraintChecks.Run(@case, findings);
        SoftLimitChecks.Run(@case, findings);
        if (findings.Errors.Count == 0)
        {
            PumpCycleChecks.Run(@case, findings);
            ZeroLimitLineChecks.Run(@case, findings);
            RampEscapeChecks.Run(@case, findings);
        }

        return findings;
    }
}

/// <summary>What <see cref="CaseValidator.Validate"/> found.</summary>
public sealed class ValidationReport
{
    internal ValidationReport(ImmutableArray<InputProblem> errors, ImmutableArray<InputProblem> warnings) =>
        (Errors, Warnings) = (errors, warnings);

    /// <summary>Whether there are no errors.</summary>
    public bool IsValid => Errors.IsEmpty;

    /// <summary>What must be mended before the case can be used.</summary>
    public ImmutableArray<InputProblem> Errors { get; }

    /// <summary>What has a meaning, but perhaps not the intended one.</summary>
    public ImmutableArray<InputProblem> Warnings { get; }
}
