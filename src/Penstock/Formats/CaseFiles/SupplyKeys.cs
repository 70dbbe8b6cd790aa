using Penstock.Cases;

namespace Penstock.Formats.CaseFiles;

/// <summary>Renewables and output groups in a case file.</summary>
internal static class SupplyKeys
{
    public static Section<Renewable> Renewable { get; } =
        new Section<Renewable>()
            .Name(r => r.Name)
            .Bus(r => r.Bus)
            .Key("min_mw", r => r.MinMW, Kind.Series, "MW", "The least that must be taken")
            .Key("available_mw", r => r.AvailableMW, Kind.Series.Required(), "MW", "The most power, which is free");

    public static Section<OutputGroup> Group { get; } =
        new Section<OutputGroup>()
            .Name(g => g.Name)
            .Key(
                "members",
                g => g.Members,
                Kind.Names.Required("Name the thermal units, hydro plants and renewables in the group."),
                "",
                "Thermal units, hydro plants and renewables"
            )
            .Key("min_mw", g => g.MinMW, ByPeriod.Number, "MW", "The least summed power")
            .Key("max_mw", g => g.MaxMW, ByPeriod.UpperLimit, "MW", "The most summed power");
}
