using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>The fixed outputs of thermal units and plants, and the limits of output groups.</summary>
/// <param name="problem">The case.</param>
/// <param name="program">Where the rows go.</param>
/// <param name="supply">What a period's suppliers give.</param>
/// <param name="leewayPrice">
/// For a model whose heads are only roughly right: the price of a MWh by which plants miss what is asked of them.
/// </param>
internal sealed class OutputRows(Problem problem, LinearProgram program, Func<int, Supply> supply, double? leewayPrice)
{
    // An output at the very end of a plant's range can be reached at the true head, but perhaps not at the model's.
    private const double Leeway = 0.1;

    private Case Case => problem.Case;

    public void Add()
    {
        var sources = Case.OutputGroups.IsEmpty ? null : Sources(Case);
        for (var t = 0; t < problem.Periods; t++)
        {
            var now = supply(t);
            foreach (var (i, unit) in Case.ThermalUnits.Index())
            {
                if (unit.FixedMW.Given(t) is not { } mw)
                    continue;
                program.Label("fixed thermal", i, t);
                var row = program.Equal(now.ThermalMW(i), mw);
                problem.Marks?.Add(
                    Kinds.ThermalFixedLow,
                    Kinds.ThermalFixedHigh,
                    i,
                    t,
                    now.ThermalMW(i),
                    new(mw, mw),
                    row
                );
            }

            foreach (var (p, plant) in Case.HydroPlants.Index())
            {
                if (plant.FixedMW.Given(t) is not { } mw)
                    continue;
                program.Label("fixed plant", p, t);
                var row = program.Equal(now.PlantMW(p) + Miss(mw, t), mw);
                problem.Marks?.Add(Kinds.PlantFixedLow, Kinds.PlantFixedHigh, p, t, now.PlantMW(p), new(mw, mw), row);
            }

            foreach (var (g, group) in Case.OutputGroups.Index())
            {
                program.Label("output group", g, t);
                var members = group.Members.Select(name => sources![name].Single()).ToList();
                var (leastMW, mostMW) = (group.MinMW[t], group.MaxMW[t]);
                var miss = members.Any(member => member.IsPlant)
                    ? Miss(leastMW > 0 || double.IsInfinity(mostMW) ? leastMW : mostMW, t)
                    : 0;

                // A group ties rivers and thermal units together, so it is priced where they are solved apart.
                var powerMW = Linear.Sum(members.Select(member => member.PowerMW(now)));
                var row = program.Couple(
                    program.Within(
                        powerMW + miss,
                        new Interval(leastMW > 0 ? leastMW : double.NegativeInfinity, mostMW)
                    )
                );
                problem.Marks?.Add(Kinds.GroupMin, Kinds.GroupMax, g, t, powerMW, new(leastMW, mostMW), row);
                new SoftRows(problem, program).Charge(
                    Quantity.GroupPower,
                    group.Name,
                    t,
                    powerMW,
                    problem.Scaling.PowerWithinSystem(program.RangeOf(powerMW).High)
                );
            }
        }
    }

    private Linear Miss(double askedMW, int t)
    {
        if (leewayPrice is not { } price || askedMW == 0)
            return 0;
        var (over, under) = (
            program.Continuous(new(0, Leeway * askedMW), problem.Scaling.Power(askedMW)),
            program.Continuous(new(0, Leeway * askedMW), problem.Scaling.Power(askedMW))
        );
        program.AddCost(over + under, price * problem.Topology.StepsH[t]);
        return over - under;
    }

    /// <summary>What a group may have for its members, by name.</summary>
    public static ILookup<string, Source> Sources(Case @case) =>
        @case
            .ThermalUnits.Select((unit, i) => new Source(unit.Name, IsPlant: false, now => now.ThermalMW(i)))
            .Concat(
                @case.HydroPlants.Select((plant, p) => new Source(plant.Name, IsPlant: true, now => now.PlantMW(p)))
            )
            .Concat(
                @case.Renewables.Select((unit, k) => new Source(unit.Name, IsPlant: false, now => now.RenewableMW(k)))
            )
            .ToLookup(source => source.Name);

    public sealed record Source(string Name, bool IsPlant, Func<Supply, Linear> PowerMW);
}
