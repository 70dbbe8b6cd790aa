using System.Collections.Immutable;
using System.Numerics;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Tests.Methods.Planted;

/// <summary>One bus, with or without a loss formula, or a ring of three under the DC or the AC equations.</summary>
internal static class GridFeatures
{
    private static readonly (int From, int To)[] Ring = [(0, 1), (1, 2), (2, 0)];

    public static void Buses(Planting p)
    {
        string[] names = p.Chance(0.6) ? [Bus.DefaultName] : ["A", "B", "C"];
        p.Case = p.Case with { Buses = [.. names.Select(name => new Bus { Name = name })] };
    }

    /// <summary>The first thermal unit and the first plant each lose about 2% at full power.</summary>
    public static void LossFormula(Planting p)
    {
        if (p.Case.Buses.Length > 1 || !p.Chance(0.3))
            return;
        var sources = p
            .Case.HydroPlants.Take(1)
            .Select(plant => (plant.Name, p.ScaleOf(plant.Reservoir).MW))
            .Prepend((Name: "T1", p.ScaleOf("T1").MW))
            .ToArray();
        double B(int i, int j) => (i == j ? 4e-4 : 1e-4) / Math.Sqrt(sources[i].MW * sources[j].MW);
        int[] rows = [.. Enumerable.Range(0, sources.Length)];
        p.Case = p.Case with
        {
            Losses = new()
            {
                Sources = [.. sources.Select(source => source.Name)],
                B = [.. rows.Select(i => rows.Select(j => B(i, j)).ToImmutableArray())],
            },
        };
        p.Supply(Bus.DefaultName, t =>
            -rows.Sum(i => rows.Sum(j => p.PowerMW(sources[i].Name, t) * B(i, j) * p.PowerMW(sources[j].Name, t)))
        );
    }

    /// <summary>Voltages are drawn, and each bus injects S = V·conj(I) into its branches.</summary>
    public static void AcNetwork(Planting p)
    {
        if (p.Case.Buses.Length == 1 || !p.Chance(0.3))
            return;
        var baseMVA = 100 * p.Variant.MW;
        var impedance = new Complex(p.Between(0.005, 0.02), p.Between(0.08, 0.15));
        Complex Voltage() => Complex.FromPolarCoordinates(p.Between(0.99, 1.01), p.Between(-0.02, 0.02));
        var voltages = p.EachPeriod(_ => new[] { Complex.One, Voltage(), Voltage() });
        Complex Injected(int b, int t) =>
            baseMVA
            * voltages[t][b]
            * Complex.Conjugate(voltages[t].Aggregate(Complex.Zero, (sum, v) => sum + voltages[t][b] - v) / impedance);
        var buses = p.Case.Buses;
        p.Case = p.Case with
        {
            Buses =
            [
                .. buses.Select(
                    (bus, b) =>
                        b == 0
                            ? bus with
                            {
                                IsReference = true,
                                VoltagePu = 1,
                            }
                            : bus with
                            {
                                DemandMVAr = [.. p.EachPeriod(t => -Injected(b, t).Imaginary)],
                            }
                ),
            ],
            AcNetwork = new()
            {
                BaseMVA = baseMVA,
                Branches =
                [
                    .. Ring.Select(ends => new Branch
                    {
                        Name = buses[ends.From].Name + buses[ends.To].Name,
                        From = buses[ends.From].Name,
                        To = buses[ends.To].Name,
                        ResistancePu = impedance.Real,
                        ReactancePu = impedance.Imaginary,
                    }),
                ],
            },
        };
        foreach (var (b, bus) in buses.Index())
            p.Supply(bus.Name, t => -Injected(b, t).Real);
    }

    /// <summary>Angles are drawn. A line without a reactance carries what it would with one.</summary>
    public static void Lines(Planting p)
    {
        if (p.Case.Buses.Length == 1 || p.Case.AcNetwork is not null)
            return;
        var size = 20 * p.ScaleOf("lines").MW;
        var angles = p.Case.Buses.Select(_ => p.EachPeriod(_ => p.Between(0, 0.2 * size))).ToArray();
        foreach (var (from, to) in Ring)
        {
            var reactance = p.Between(0.05, 0.3);
            var flowMW = p.EachPeriod(t => (angles[from][t] - angles[to][t]) / reactance);
            var line = new Line
            {
                Name = p.Case.Buses[from].Name + p.Case.Buses[to].Name,
                From = p.Case.Buses[from].Name,
                To = p.Case.Buses[to].Name,
                ReactancePu = p.Chance(0.75) ? reactance : null,
                LimitMW = p.Chance(0.6) ? p.Above(flowMW.Max(Math.Abs), size) : double.PositiveInfinity,
            };
            p.Case = p.Case with { Lines = p.Case.Lines.Add(line) };
            p.Schedule = p.Schedule with { Lines = p.Schedule.Lines.Add(new(line.Name, flowMW)) };
            p.Supply(line.From, t => -flowMW[t]);
            p.Supply(line.To, t => flowMW[t]);
        }
    }

    /// <summary>Each bus takes what is left there, of either sign.</summary>
    public static void Demand(Planting p)
    {
        p.Case = p.Case with
        {
            Buses = [.. p.Case.Buses.Select(bus => bus with { DemandMW = [.. p.SupplyMW(bus.Name)] })],
        };
        p.Schedule = p.Schedule with
        {
            Buses = [.. p.Case.Buses.Select(bus => new BusBalance(bus.Name, p.EachPeriod(_ => 0.0)))],
        };
    }
}
