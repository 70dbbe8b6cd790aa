// Writes a synthetic case of the size that Finardi, da Silva and Sagastizábal study: 18 plants, 121 units, 31,000 MW,
// 48 hours.
//     dotnet run examples/synthetic-121.cs -- examples/synthetic-121.yaml [SEED]
#:property PublishAot=false

const int Hours = 48;
const double CapacityMW = 31_000;
const double MWPerFlowMetre = 9.81e-3 * 0.91;
const double Hm3PerFlowHour = 0.0036;

// Each plant's units and the plant below it, counted from 1; 0 is the sea. The first nine are in the north.
int[] units = [4, 6, 8, 3, 6, 5, 20, 4, 6, 5, 8, 4, 6, 2, 3, 20, 5, 6];
int[] below = [2, 3, 7, 5, 6, 7, 9, 9, 0, 11, 13, 13, 16, 15, 16, 0, 18, 0];
int[] untouchedBySpill = [3, 4, 6, 14];

var seed = args.Length > 1 ? int.Parse(args[1], System.Globalization.CultureInfo.InvariantCulture) : 1;
var random = new Random(seed);
var sizes = units.Select(_ => Between(150, 350)).ToArray();
var plants = units
    .Select(
        (count, p) =>
        {
            var (unitMW, headM) = (
                Math.Round(sizes[p] * CapacityMW / units.Zip(sizes, (n, size) => n * size).Sum()),
                Math.Round(Between(40, 120))
            );
            var unitFlow = 1.03 * unitMW / (MWPerFlowMetre * headM);
            return (
                Name: $"H{p + 1}",
                Count: count,
                UnitMW: unitMW,
                HeadM: headM,
                UnitFlow: unitFlow,
                Usable: Between(60, 600) * count * unitFlow * Hm3PerFlowHour,
                Worth: Between(0.75, 1.25)
            );
        }
    )
    .ToArray();

using var file = new StreamWriter(args[0]) { NewLine = "\n" };
file.WriteLine(
    $"""
    # Written by synthetic-121.cs with seed {seed}. Every number is invented.
    format: 1
    name: synthetic-121
    description: A synthetic system of 18 hydro plants with 121 units and {plants.Sum(plant =>
        plant.Count * plant.UnitMW
    ):N0} MW, and 12 thermal units.
    periods: {Hours}
    shortage_cost: 1000
    buses:
      - {Map($"name: north, demand_mw: {List(Demand(16_000))}")}
      - {Map($"name: south, demand_mw: {List(Demand(14_000))}")}
    lines:
      - {Map("name: tie, from: north, to: south, limit_mw: 2500")}
    thermal_units:
    """
);
for (var i = 1; i <= 12; i++)
{
    var (maxMW, price, on) = (50 * random.Next(6, 15), 20 + 4 * i, i <= 5);
    file.WriteLine(
        $"  - {Map($"name: T{i}, bus: {(i % 2 == 0 ? "north" : "south")}, min_mw: {2 * maxMW / 5}, max_mw: {maxMW}, reserve_mw: {maxMW / 25}, cost: {List([2 * maxMW, price, 3.0 / maxMW])}, "
        + $"startup_cost: {20 * maxMW}, min_up_h: {random.Next(2, 9)}, min_down_h: {random.Next(2, 7)}, ramp_up_mw_per_h: {maxMW / 5}, ramp_down_mw_per_h: {maxMW / 5}, "
        + $"startup_mw: {maxMW / 2}, shutdown_mw: {maxMW / 2}, initial: {Map($"on: {(on ? "true" : "false")}, hours: 12, power_mw: {(on ? maxMW / 2 : 0)}")}")}"
    );
}

// As in the paper, the reservoirs start half full and have no inflow. The levels give the design head at that volume
// and half the flow.
file.WriteLine("reservoirs:");
foreach (var (p, (name, count, _, headM, unitFlow, usable, _)) in plants.Index())
{
    var (flow, swingM, riseM) = (count * unitFlow, 0.12 * headM, Between(0.02, 0.06) * headM);
    file.WriteLine(
        $"  - {Map($"name: {name}, min_volume: {usable:F0}, max_volume: {2 * usable:F0}, initial_volume: {1.5 * usable:F0}, max_spill: {2 * flow:F0}, "
        + (below[p] > 0 ? $"downstream: H{below[p]}, travel_h: {random.Next(1, 7)}, " : "")
        + $"forebay_m: {List([100 + headM + 0.5 * riseM - 1.725 * swingM, 1.3 * swingM / usable, -0.1 * swingM / (usable * usable)])}, "
        + $"tailrace_m: {List([100, 1.1 * riseM / flow, -0.13 * riseM / Math.Pow(flow, 2), 0.02 * riseM / Math.Pow(flow, 3), -0.0015 * riseM / Math.Pow(flow, 4)])}"
        + (untouchedBySpill.Contains(p + 1) ? ", spill_raises_tailrace: false" : ""))}"
    );
}

// η = 0.94 − a·(q − best)² − b·(h − design)². The small plants have a forbidden zone.
file.WriteLine("hydro_plants:");
foreach (var (p, (name, count, unitMW, headM, unitFlow, _, _)) in plants.Index())
{
    var (best, a, b) = (
        Between(0.74, 0.86) * unitFlow,
        Between(0.4, 0.7) / (unitFlow * unitFlow),
        0.5 / (headM * headM)
    );
    file.WriteLine(
        $"  - {Map($"name: {name}, reservoir: {name}, bus: {(p < 9 ? "north" : "south")}, reserve_mw: {0.04 * count * unitMW:F0}, units: [{Map(
        $"count: {count}, min_flow: {0.35 * unitFlow:F0}, max_flow: {unitFlow:F0}, min_mw: {0.4 * unitMW:F0}, max_mw: {unitMW}, "
        + (count <= 4 ? $"forbidden_mw: [[{0.65 * unitMW:F0}, {0.85 * unitMW:F0}]], " : "")
        + $"head_loss: {0.015 * headM / (unitFlow * unitFlow):g6}, efficiency: {List([0.94 - a * best * best - b * headM * headM, 2 * a * best, 2 * b * headM, 0, -a, -b])}")}]")}"
    );
}

// Stored energy is worth 40 a MWh at first, 45 once 400 GWh are gone, and 52 beyond 800 GWh.
file.WriteLine("future_cost:\n  cuts:");
foreach (var (price, atStart) in (ReadOnlySpan<(double, double)>)[(40, 0), (45, -2e6), (52, -7.6e6)])
{
    var slopes = plants.Select((_, p) => Math.Round(-price * StoredMWhPerHm3(p))).ToArray();
    var constant = 1e9 + atStart - slopes.Zip(plants, (slope, plant) => slope * Math.Round(1.5 * plant.Usable)).Sum();
    file.WriteLine(
        $"    - {Map($"constant: {constant}, slopes: {Map(string.Join(", ", plants.Zip(slopes, (plant, slope) => $"{plant.Name}: {slope}")))}")}"
    );
}

double Between(double low, double high) => low + (high - low) * random.NextDouble();

double StoredMWhPerHm3(int p) =>
    plants[p].Worth * MWPerFlowMetre * plants[p].HeadM / Hm3PerFlowHour
    + (below[p] > 0 ? StoredMWhPerHm3(below[p] - 1) : 0);

// A trough before dawn and a peak in the evening.
IEnumerable<double> Demand(double peakMW) =>
    Enumerable
        .Range(0, Hours)
        .Select(t =>
            Math.Round(
                peakMW
                    * (
                        0.72
                        - 0.2 * Math.Cos(Math.Tau * (t - 3) / 24)
                        + 0.15 * Math.Exp(-Math.Pow(t % 24 - 19, 2) / 4)
                        + Between(-0.01, 0.01)
                    )
            )
        );

static string List(IEnumerable<double> values) => $"[{string.Join(", ", values.Select(value => $"{value:g6}"))}]";

static string Map(string entries) => $"{{{entries}}}";
