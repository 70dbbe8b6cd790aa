using System.Text.Json.Nodes;
using Penstock.Cases;
using Penstock.Cases.Validation;
using Penstock.Formats.Matpower;

namespace Penstock.Formats.CaseFiles;

/// <summary>The AC network in a case file: stated there, or taken from a MATPOWER file.</summary>
internal static class AcKeys
{
    private static readonly Section<Branch> Branch = new Section<Branch>()
        .Name(b => b.Name)
        .Key("from", b => b.From, Kind.Text.Required(), "", "The bus at the transformer's end")
        .Key("to", b => b.To, Kind.Text.Required(), "", "The other bus")
        .Key("resistance_pu", b => b.ResistancePu, Kind.Number, "pu", "The series resistance")
        .Key("reactance_pu", b => b.ReactancePu, Kind.Number.Required(), "pu", "The series reactance")
        .Key("charging_pu", b => b.ChargingPu, Kind.Number, "pu", "The charging of both ends together")
        .Key("tap", b => b.Tap, Kind.Number, "", "The transformer's ratio. Default 1")
        .Key("shift_deg", b => b.ShiftDeg, Kind.Number, "degrees", "Its phase shift")
        .Key("rating_mva", b => b.RatingMVA, Kind.UpperLimit, "MVA", "Of which the loading is a fraction");

    public static Section<AcNetwork> Network { get; } =
        new Section<AcNetwork>(() => new() { Branches = [] })
            .Key("matpower", Kind.Text, "", "A MATPOWER file, which gives the buses, their loads and the branches")
            .Key("generators", Kind.OneOf("must_run", "switchable", "none"), "", "What that file's generators become")
            .Key("base_mva", n => n.BaseMVA, Kind.Number, "MVA", "The base of the per-unit values. Default 100")
            .Key("branches", n => n.Branches, Kind.Components(Branch), "", "Lines and transformers, without matpower")
            .Key("load_profile", Kind.Series, "", "Factors on each bus's active and reactive demand")
            .Key("reactive_limits", n => n.ReactiveLimits, Kind.Flag, "", "Whether reactive limits free a voltage")
            .Writing((_, map, _) => map.TryAdd("branches", new JsonArray()));

    /// <summary>The case with its network.</summary>
    public static Case Read(Value item, Fields top, Case @case)
    {
        var f = item.Fields(Network);
        var profile = ReadProfile(f["load_profile"], @case.Periods);
        if (f["matpower"] is { } name)
            return FromFile(name, f, top, @case, profile);

        profile = Within(profile, @case.Buses.Length);
        f["generators"]?.Refuse("has no meaning without matpower. Remove it.");
        top.Required("buses", "List the network's buses, or name a matpower file.");
        f.Required("branches", "List the lines and transformers, or name a matpower file.");
        return @case with
        {
            AcNetwork = Network.Read(f),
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

    private static Case FromFile(Value name, Fields f, Fields top, Case @case, Series profile)
    {
        foreach (
            var stated in new[] { f["base_mva"], f["branches"], top["buses"], top["demand_mw"], top["demand_sd_mw"] }
        )
            stated?.Refuse(
                "cannot stand beside matpower, whose file gives the network and its loads. Remove it; "
                    + "load_profile scales the loads."
            );
        var use = f["generators"] is null ? "must_run" : f.Get<string>("generators");

        var path = name.FileName();
        var file = new MatpowerFile(path, () =>
            TextFile.Decode(f.Files.Bytes(path), _ => MatpowerFile.FallbackFor(path))
        );
        var withNetwork = @case with
        {
            AcNetwork = file.Network with { ReactiveLimits = f.Get<bool>("reactive_limits") },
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
}
