using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Output groups: min(t) ≤ Σ P(t) ≤ max(t) over the members.</summary>
internal static class OutputGroupRows
{
    public static void Add(Formulation model)
    {
        Component[] sources = [Components.ThermalUnits, Components.HydroPlants, Components.Renewables];
        foreach (var (g, group) in model.Case.OutputGroups.Index())
        {
            var members = group
                .Members.SelectMany(name =>
                    model.Problem.IndexedCase.Terms.Matches(new() { Item = name, Quantity = Column.PowerMW.Name })
                )
                .Where(member => sources.Contains(member.Component))
                .ToList();
            var hasPlant = members.Exists(member => member.Component == Components.HydroPlants);
            foreach (var t in model.Periods)
            {
                model.Program.Label("output_group", group.Name, t);
                var askedMW = group.MinMW[t] > 0 ? group.MinMW[t] : group.MaxMW[t];
                var missMW = hasPlant ? model.Leeway(askedMW, model.Hours(t), model.PowerUnit(askedMW)) : 0;
                var powerMW = Linear.Sum(members.Select(member => model.Read(member, t)));
                model.Limit(Kinds.GroupMin, Kinds.GroupMax, g, t, powerMW + missMW, new() { Couples = true });
            }
        }
    }
}
