using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// Tries thousands of schedules of a <see cref="RandomCases.Tiny"/> case, by differential evolution. It shares only
/// the audit with the solver.
/// </summary>
/// <remarks>
/// A period's decisions are shares of a range, negative for off: both thermal units, both hydro units, the shortage and
/// each spill. The last thermal unit that is on takes the rest of the demand, and a full reservoir overflows.
/// </remarks>
internal sealed class BruteForce(Case @case)
{
    private const int Population = 30;
    private const int Generations = 200;
    private const double Crossover = 0.8;

    // The places of the decisions within a period.
    private const int FirstThermal = 0;
    private const int FirstHydro = 2;
    private const int Shortage = 4;
    private const int FirstSpill = 5;

    // Shares reach beyond [0, 1], so that being off, or on a limit, is likely to be tried.
    private const double LeastShare = -0.5;
    private const double MostShare = 1.1;
    private const double MinimumUpTo = 0.1;

    // A hundredth of the audit's tolerance.
    private const double BalancedMW = 1e-5;
    private const int MaxBalancings = 12;

    // About the energy of a hm³, to weigh a miss of volume against one of power.
    private const double MWhPerHm3 = 120;

    // The miss of a unit without head, or of a rule that has no size.
    private const double LargeMiss = 100;

    private readonly IndexedCase indexedCase = new(@case);
    private readonly int decisions = FirstSpill + @case.Reservoirs.Length;
    private readonly (HydroPlant Plant, HydroUnitGroup Group)[] units =
    [
        .. @case.HydroPlants.SelectMany(plant => plant.EachUnit().Select(unit => (plant, unit.Group))),
    ];

    /// <summary>The cost that one run finds; infinite if it finds no feasible schedule.</summary>
    public double Cheapest(int seed = 0)
    {
        var random = new Random(seed);
        double AnyShare() => double.Lerp(LeastShare, MostShare, random.NextDouble());
        var members = Enumerable
            .Range(0, Population)
            .Select(_ => Enumerable.Range(0, 2 * decisions).Select(_ => AnyShare()).ToArray())
            .ToArray();
        var scores = Array.ConvertAll(members, Score);
        for (var step = 0; step < Generations * Population; step++)
        {
            // Any member, moved by the difference of two others. In the second half it is the best member.
            var k = step % Population;
            var isLate = 2 * step > Generations * Population;
            var from = members[isLate ? Array.IndexOf(scores, scores.Min()) : random.Next(Population)];
            var (plus, minus) = (members[random.Next(Population)], members[random.Next(Population)]);
            var weight = double.Lerp(0.3, 0.9, random.NextDouble());
            var trial = (double[])members[k].Clone();
            for (var d = 0; d < trial.Length; d++)
            {
                if (random.NextDouble() < Crossover)
                    trial[d] = Math.Clamp(from[d] + weight * (plus[d] - minus[d]), LeastShare, MostShare);
            }

            // A fresh draw brings back a commitment that all members have lost.
            if (random.Next(5) == 0)
                trial[random.Next(trial.Length)] = AnyShare();
            if (Score(trial) is var score && score.CompareTo(scores[k]) <= 0)
                (members[k], scores[k]) = (trial, score);
        }

        return scores.Min() is (0, var cost) ? cost : double.PositiveInfinity;
    }

    private static T[] Each<T>(Func<int, T> value) => [value(0), value(1)];

    // A schedule that breaks rules is judged by how far, and is worse than any that does not.
    private (double Miss, double Cost) Score(double[] x)
    {
        bool IsOn(int decision, int t) => x[t * decisions + decision] >= 0;
        double Share(int decision, int t) =>
            Math.Clamp((x[t * decisions + decision] - MinimumUpTo) / (1 - MinimumUpTo), 0, 1);

        // Shortage and spill beyond the overflow seldom pay, so they start halfway up their shares.
        double Seldom(int decision, int t) => Math.Pow(Math.Max(0, 2 * Share(decision, t) - 1), 2);
        double[][] Spills() =>
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) => Each(t => Seldom(FirstSpill + r, t) * Math.Min(reservoir.MaxSpill[t], 600))
                ),
            ];

        var shortageMW = Each(t => @case.ShortageCost is null ? 0 : Seldom(Shortage, t) * @case.Buses[0].DemandMW[t]);
        var settings = Each(k =>
            Each(t =>
                IsOn(FirstHydro + k, t) ? HandPhysics.Setting(units[k].Group, Share(FirstHydro + k, t)) : (double?)null
            )
        );
        var (flows, hydroMW, spills, volumes) = RunRiver(settings, Spills());
        double RestMW(int t) => @case.Buses[0].DemandMW[t] - shortageMW[t] - hydroMW[0][t] - hydroMW[1][t];

        // Without a thermal unit, the last hydro unit takes the rest. Its power is nearly proportional to its setting.
        bool Balance(int t)
        {
            var k = IsOn(FirstHydro + 1, t) ? 1 : 0;
            var isOpen = !IsOn(FirstThermal, t) && !IsOn(FirstThermal + 1, t) && Math.Abs(RestMW(t)) > BalancedMW;
            if (!isOpen || Math.Abs(RestMW(t)) >= hydroMW[k][t])
                return false;
            settings[k][t] *= 1 + RestMW(t) / hydroMW[k][t];
            return true;
        }

        for (var pass = 0; pass < MaxBalancings && Each(Balance).Contains(true); pass++)
            (flows, hydroMW, spills, volumes) = RunRiver(settings, Spills());

        var thermalMW = Each(_ => new double[2]);
        for (var t = 0; t < 2; t++)
        {
            var restMW = RestMW(t);
            var first = @case.ThermalUnits[0];
            if (IsOn(FirstThermal, t))
                thermalMW[0][t] = IsOn(FirstThermal + 1, t)
                    ? Math.Min(restMW, double.Lerp(first.MinMW, first.MaxMW, Share(FirstThermal, t)))
                    : restMW;
            thermalMW[1][t] = restMW - thermalMW[0][t];
        }

        HydroUnitDispatch HydroUnit(int k) =>
            new([.. Each(t => IsOn(FirstHydro + k, t))], [.. flows[k]], [.. hydroMW[k]]);
        var schedule = new Schedule
        {
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(
                    (unit, i) =>
                        new ThermalDispatch(unit.Name, [.. Each(t => IsOn(FirstThermal + i, t))], [.. thermalMW[i]])
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant => new HydroPlantDispatch(
                    plant.Name,
                    [.. Enumerable.Range(0, 2).Where(k => ReferenceEquals(units[k].Plant, plant)).Select(HydroUnit)]
                )),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) => new ReservoirTrajectory(reservoir.Name, [.. volumes[r]], [.. spills[r]])
                ),
            ],
            Buses = [new("system", [.. shortageMW])],
        };
        var report = Audit.Check(indexedCase, schedule);
        return (report.Violations.Sum(Miss), report.Costs.Total);
    }

    private static double Miss(Violation violation) =>
        violation.Size is > 0 and < double.PositiveInfinity and var miss
            ? miss * (violation.Unit == "hm3" ? MWhPerHm3 : 1)
            : LargeMiss;

    // Settings are by unit and period, and null for off.
    private (double[][] Flows, double[][] PowersMW, double[][] Spills, double[][] Volumes) RunRiver(
        double?[][] settings,
        double[][] spills
    )
    {
        var flows = Each(k => Each(t => settings[k][t] is { } setting ? HandPhysics.Flow(units[k].Group, setting) : 0));
        double[][] turbined =
        [
            .. @case.Reservoirs.Select(reservoir =>
                Each(t => Each(k => units[k].Plant.Reservoir == reservoir.Name ? flows[k][t] : 0).Sum())
            ),
        ];
        var volumes = Overflow(turbined, spills);
        double PowerMW(int k, int t)
        {
            var r = indexedCase.ReservoirAt(units[k].Plant.Reservoir);
            var (reservoir, group) = (@case.Reservoirs[r], units[k].Group);
            return settings[k][t] is { } setting
                ? HandPhysics.PowerMW(reservoir, group, setting, volumes[r][t], turbined[r][t], spills[r][t])
                    ?? -LargeMiss
                : 0;
        }

        return (flows, Each(k => Each(t => PowerMW(k, t))), spills, volumes);
    }

    // Upstream first, adds the spill that keeps each reservoir from passing its maximum, and gives the volumes.
    private double[][] Overflow(double[][] turbined, double[][] spills)
    {
        double[][] Volumes() =>
            indexedCase.Volumes(
                indexedCase.OnReaches(
                    [.. turbined.Select((flow, r) => Each(t => flow[t] + spills[r][t]))],
                    turbined,
                    spills,
                    []
                )
            );
        var volumes = Volumes();
        foreach (var (r, reservoir) in @case.Reservoirs.Index())
        {
            for (var t = 0; t < 2; t++)
            {
                if (volumes[r][t] <= reservoir.MaxVolume[t])
                    continue;
                spills[r][t] += (volumes[r][t] - reservoir.MaxVolume[t]) / indexedCase.VolumePerFlow(t);
                volumes = Volumes();
            }
        }

        return volumes;
    }
}
