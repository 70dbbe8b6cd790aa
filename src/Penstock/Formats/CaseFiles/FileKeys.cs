using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>The top-level keys that must be known before any series is read.</summary>
internal static class FileKeys
{
    public static readonly string[] Names = ["periods", "step_h"];

    public static (int Periods, Series StepH, StartTime? Start) ReadHorizon(Fields f) => (f.Required("periods").Integer(), f.Series("step_h", absent: 1), null);
}
