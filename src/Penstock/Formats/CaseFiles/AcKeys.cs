using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Matpower;

namespace Penstock.Formats.CaseFiles;

/// <summary>The AC network in a case file: stated there, or taken from a MATPOWER file.</summary>
internal static class AcKeys
{
    public static readonly string[] BusKeys =
    [
        "demand_mvar",
        "voltage_pu",
        "reference",
        "min_mvar",
        "max_mvar",
        "shunt_mw",
        "shunt_mvar",
    ];

    public static Bus ReadBus(Fields f, Bus bus) =>
        bus with
        {
            DemandMVAr = f.Series("demand_mvar"),
            VoltagePu = f["voltage_pu"]?.Number(),
            IsReference = f["reference"]?.Flag() ?? false,
            MinMVAr = f["min_mvar"]?.Number(NumberKind.LowerLimit) ?? double.NegativeInfinity,
            MaxMVAr = f.Limit("max_mvar"),
            ShuntMW = f.Number("shunt_mw"),
            ShuntMVAr = f.Number("shunt_mvar"),
        };

    /// <summary>The case with its network.</summary>
    public static Case Read(Value item, Fields top, Case @case, Func<string, string> readFile)
    {
        var f = item.Fields("matpower", "generators", "base_mva", "branches", "load_profile", "reactive_limits");
        var (profile, limits) = (ReadProfile(f["load_profile"], @case.Periods), f["reactive_limits"]?.Flag() ?? false);
        if (f["matpower"] is { } name)
            return FromFile(name, f, top, @case, readFile, profile, limits);

        profile = Within(profile, @case.Buses.Length);
        f["generators"]?.Refuse("has no meaning without matpower. Remove it.");
        top.Required("buses", "List the network's buses, or name a matpower file.");
        var branches = f.Required("branches", "List the lines and transformers, or name a matpower file.")
            .NamedList(ReadBranch);
        return @case with
        {
            AcNetwork = new()
            {
                BaseMVA = f["base_mva"]?.Number() ?? 100,
                Branches = branches,
                ReactiveLimits = limits,
            },
            Buses =
            [
                .. @case.Buses.Select(bus =>
                    bus with
                    {
                        DemandMW = Follow(bus.DemandMW),
                        DemandMVAr = Follow(bus.DemandMVAr),
                    }
                ),
            ],
        };

        Series Follow(Series demand) =>
            demand.IsConstant && double.IsFinite(demand[0]) ? profile.Map(share => share * demand[0]) : demand;
    }

    private static Case FromFile(
        Value name,
        Fields f,
        Fields top,
        Case @case,
        Func<string, string> readFile,
        Series profile,
        bool limits
    )
    {
        foreach (
            var stated in new[] { f["base_mva"], f["branches"], top["buses"], top["demand_mw"], top["demand_sd_mw"] }
        )
            stated?.Refuse(
                "cannot stand beside matpower, whose file gives the network and its loads. Remove it; "
                    + "load_profile scales the loads."
            );
        var use = f["generators"] is { } generators ? generators.OneOf("must_run", "switchable", "none") : "must_run";

        var file = new MatpowerFile(name.Text(), () => readFile(name.Text()));
        var withNetwork = @case with
        {
            AcNetwork = file.Network with { ReactiveLimits = limits },
            Buses = file.Buses(Within(profile, file.GenerationMW.Length)),
        };
        if (use is "must_run" or "switchable" && file.Errors.IsEmpty)
            withNetwork = file.WithGenerators(withNetwork, mustRun: use == "must_run");
        foreach (var warning in file.Warnings)
            name.Warn(warning.ToString());
        name.RefuseAll(file.Errors.Select(error => error.ToString()), spoils: "buses");
        return file.Errors.IsEmpty ? withNetwork : @case;
    }

    // The validator refuses a case of this size, so its loads are not written out.
    private static Series Within(Series profile, long buses) => buses * profile.Count() > CaseLimits.Rows ? 1 : profile;

    private static Series ReadProfile(Value? item, int periods)
    {
        var profile = item?.Series() ?? 1;
        if (!profile.IsConstant && profile.Count() != periods)
            item!.Refuse(
                $"has {Words.Count(profile.Count(), "value")} for {Words.Count(periods, "period")}. Give one "
                    + "factor a period, or one for all."
            );
        else if (profile.Any(share => share < 0))
            item!.Refuse("must not be negative. Give the factor on each bus's load, such as 0.8.");
        else if (!profile.Any(double.IsNaN))
            return profile;
        return 1;
    }

    private static Branch ReadBranch(Value item)
    {
        var f = item.Fields(
            "name",
            "from",
            "to",
            "resistance_pu",
            "reactance_pu",
            "charging_pu",
            "tap",
            "shift_deg",
            "rating_mva"
        );
        return new()
        {
            Name = f.Name,
            From = f.Required("from").Text(),
            To = f.Required("to").Text(),
            ResistancePu = f.Number("resistance_pu"),
            ReactancePu = f.Required("reactance_pu").Number(),
            ChargingPu = f.Number("charging_pu"),
            Tap = f["tap"]?.Number() ?? 1,
            ShiftDeg = f.Number("shift_deg"),
            RatingMVA = f.Limit("rating_mva"),
        };
    }
}
