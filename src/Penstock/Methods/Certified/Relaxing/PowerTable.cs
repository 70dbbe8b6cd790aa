using System.Numerics;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// For the turbines of one reservoir that depend on the same state, and for each number of them running: a table over
/// total flow and state whose bilinear interpolation is at least their total power, whichever units run and however
/// they share the flow.
/// </summary>
internal sealed class PowerTable
{
    private const int MaxSteps = 128;

    // The states at which it is tabulated.
    private readonly double[] grid;
    private readonly (Turbine Turbine, Interval Flows)[] groups;
    private readonly StateResponse response;

    /// <param name="problem">The case.</param>
    /// <param name="bands">The bands of those turbines.</param>
    /// <param name="precision">The size of each allowance, as a fraction of a unit's greatest power.</param>
    public PowerTable(Problem problem, Band[] bands, double precision)
    {
        var r = bands[0].Turbine.Reservoir;
        HeadFunction = problem.HeadFunctions[r];
        Dependence = bands[0].Turbine.Dependence;
        groups = bands
            .GroupBy(band => band.Turbine)
            .Select(group =>
                (Turbine: group.Key, Flows: group.Aggregate(Interval.Empty, (hull, band) => hull.Hull(band.Settings)))
            )
            .ToArray();
        MaxOtherFlow = problem
            .BandsAt[r]
            .Except(bands)
            .GroupBy(band => band.Turbine)
            .Sum(group => group.Key.Group.Count * group.Max(band => band.Flows.High));
        VolumePerFlowHour = problem.IndexedCase.VolumePerFlowHour;
        ToleranceMW = precision * bands.Max(band => band.Powers.High);

        // A cloud's corners lie up to one range of total flow beyond the last tailrace flow at which a unit can run.
        var box = problem.EachPeriod(t => problem.Ranges.BoxAt(r, t)).Aggregate((a, b) => a.Hull(b));
        var maxFlow = groups.Sum(group => group.Turbine.Group.Count * group.Flows.High);
        var reach = new Interval(0, maxFlow + OtherFlows(box).High);
        MaxTailraceFlow =
            Dependence == Dependence.Head
                ? HeadFunction.MaxTailraceFlow(bands.Min(band => band.States.Low), box.Volume, reach)
                : double.PositiveInfinity;
        States = HeadFunction.States(
            Dependence,
            box.Volume,
            reach.Intersect(Interval.AtMost(MaxTailraceFlow + maxFlow))
        );

        response = new(groups, States);
        grid = IsMeasured
            ? Grids.Divided(States, strip => (Allowance(strip), strip.Middle), ToleranceMW / 2, MaxSteps)
            : States.Steps(Grids.StepsFor(Allowance(States), ToleranceMW / 2, MaxSteps));
        var chains = Enumerable.Range(0, grid.Length).Select(Combine).ToArray();

        var tailraceSlope =
            Dependence == Dependence.Head ? HeadFunction.TailraceDerivatives(new(0, maxFlow)).Slope.Magnitude : 0;
        var limits = groups
            .SelectMany(group => Enumerable.Repeat(group.Turbine.Group.MaxMW, group.Turbine.Group.Count))
            .OrderDescending()
            .ToArray();
        var plantsMW = groups
            .Select(group => group.Turbine.Plant)
            .Distinct()
            .Sum(plant => problem.Case.HydroPlants[plant].MaxMW);

        // Among any N units, one needs at least the Nth smallest head.
        var needs = bands
            .GroupBy(band => band.Turbine)
            .SelectMany(group => Enumerable.Repeat(group.Min(band => band.States.Low), group.Key.Group.Count))
            .Order()
            .ToArray();
        Modes =
        [
            .. chains[0]
                .Keys.Order()
                .Select(count =>
                    Resample(
                        count,
                        [.. chains.Select(chain => chain[count])],
                        tailraceSlope,
                        Math.Min(plantsMW, limits.Take(count).Sum())
                    ) with
                    {
                        MinState = count > 0 ? needs[count - 1] : 0,
                    }
                ),
        ];
    }

    public HeadFunction HeadFunction { get; }

    public Dependence Dependence { get; }

    /// <summary>The states that the table covers.</summary>
    public Interval States { get; }

    /// <summary>Beyond this flow into the tailrace no unit can run.</summary>
    public double MaxTailraceFlow { get; }

    /// <summary>The most that the reservoir's other turbines take.</summary>
    public double MaxOtherFlow { get; }

    /// <summary>The size aimed at for each allowance, for each running unit.</summary>
    public double ToleranceMW { get; }

    public double VolumePerFlowHour { get; }

    public Mode[] Modes { get; }

    // A polynomial responds much alike at all states, but a measured efficiency may be steep or kinked at a few.
    private bool IsMeasured => groups.Any(group => group.Turbine.Group.Production is EfficiencyTable);

    /// <summary>Holds the flow that raises the tailrace without passing these turbines.</summary>
    public Interval OtherFlows(Box box) =>
        Dependence != Dependence.Head
            ? default
            : new Interval(0, Math.Min(MaxOtherFlow, box.Turbined.High))
                + (HeadFunction.Reservoir.SpillRaisesTailrace ? box.Spill : default);

    /// <summary>Holds for some of the table's states.</summary>
    public StateResponse ResponseOver(Interval states) => IsMeasured ? new(groups, states) : response;

    /// <summary>The table's values at one of a mode's flows, for some states that lie close together.</summary>
    public void Interpolate(Mode mode, int node, ReadOnlySpan<double> states, Span<double> powersMW)
    {
        var covered = States.Widened(1e-7 * (1 + States.Magnitude));
        var table = mode.PowerMW;
        var last = Math.Max(0, grid.Length - 2);
        var j = Math.Clamp(grid.CountUpTo(states[0]) - 1, 0, last);
        for (var k = 0; k < states.Length; k++)
        {
            var state = states[k];
            if (!covered.Contains(state))
                throw new InvalidOperationException(
                    $"The power table of {HeadFunction.Reservoir.Name} does not cover {state}."
                );
            while (j < last && grid[j + 1] <= state)
                j++;
            while (j > 0 && grid[j] > state)
                j--;
            var below = table[j][node];
            powersMW[k] =
                grid.Length == 1
                    ? below
                    : below + (state - grid[j]) / (grid[j + 1] - grid[j]) * (table[j + 1][node] - below);
        }
    }

    private double Allowance(Interval strip) => ResponseOver(strip).Excess(strip.Width);

    // At one state of the grid, for each count: the concave chain over the total flow and power of that many units.
    private Dictionary<int, ConcaveChain> Combine(int j)
    {
        var state = grid[j];
        var strip = new Interval(grid[Math.Max(0, j - 1)], grid[Math.Min(j + 1, grid.Length - 1)]);
        var byState = Math.Max(Allowance(strip with { High = state }), Allowance(strip with { Low = state }));
        Dictionary<int, ConcaveChain> totals = new() { [0] = new([(0, 0)]) };
        foreach (var (turbine, flows) in groups)
        {
            var byFlow = Math.Max(0, -turbine.Output.ByX.ByX.Enclosure(flows, strip).Low);
            var steps = (int)
                BitOperations.RoundUpToPowerOf2(
                    (uint)Grids.StepsFor(byFlow * Grids.Sag(flows.Width), ToleranceMW / 4, MaxSteps)
                );
            var allowance = byFlow * Grids.Sag(flows.Width / steps) + byState;
            var unit = new ConcaveChain(
                turbine
                    .Output.StepsAt(state, flows, steps)
                    .Select(flow => (flow, turbine.Output.At(flow, state) + allowance))
            );
            totals = totals
                .SelectMany(
                    _ => Enumerable.Range(turbine.MinCount, turbine.Group.Count - turbine.MinCount + 1),
                    (total, more) => (Count: total.Key + more, Corners: total.Value.Plus(unit, more))
                )
                .GroupBy(sum => sum.Count)
                .ToDictionary(sums => sums.Key, sums => new ConcaveChain(sums.SelectMany(sum => sum.Corners)));
        }

        return totals;
    }

    // Onto equal steps of total flow, finer until the allowances are small.
    private Mode Resample(int count, ConcaveChain[] chains, double tailraceSlope, double maxMW)
    {
        for (var steps = 1; ; steps *= 2)
        {
            var flows = chains[0].Domain.Steps(steps);
            var (top, lift) = Cover(chains[^1], flows);
            var roughTwist = grid.Length > 1 ? Twist(Cover(chains[^2], flows).PowerMW, top, grid.Length - 2) : 0;
            var step = chains[0].Domain.Width / steps;
            var atKinks =
                Dependence == Dependence.Head
                    ? count
                        * (
                            response.Gain(HeadFunction.TailraceKinks(chains[0].Domain).Sag(step))
                            + response.AtKinks(tailraceSlope * step)
                        )
                    : 0;
            if (steps < MaxSteps && lift + atKinks + roughTwist * tailraceSlope * step / 4 > count * ToleranceMW)
                continue;
            var table = chains.Select(chain => Cover(chain, flows).PowerMW).ToArray();
            return new(
                count,
                flows,
                table,
                table.Skip(1).Select((upper, j) => Twist(table[j], upper, j)).DefaultIfEmpty().Max(),
                maxMW
            );
        }

        double Twist(double[] lower, double[] upper, int j) =>
            Enumerable
                .Range(1, lower.Length - 1)
                .Select(k => Math.Abs(upper[k] - upper[k - 1] - lower[k] + lower[k - 1]))
                .DefaultIfEmpty()
                .Max() / (grid[j + 1] - grid[j]);
    }

    // The chain's values at these flows, raised until no corner stands above the line between two of them.
    private static (double[] PowerMW, double Lift) Cover(ConcaveChain chain, double[] flows)
    {
        var values = flows.Select(chain.At).ToArray();
        var lifts = new double[flows.Length];
        var k = 1;
        foreach (var (flow, power) in chain.Corners)
        {
            while (k < flows.Length - 1 && flows[k] < flow)
                k++;
            if (k == flows.Length || flows[k] <= flows[k - 1])
                continue;
            var excess =
                power - values[k - 1] - (values[k] - values[k - 1]) * (flow - flows[k - 1]) / (flows[k] - flows[k - 1]);
            (lifts[k - 1], lifts[k]) = (Math.Max(lifts[k - 1], excess), Math.Max(lifts[k], excess));
        }

        return ([.. values.Zip(lifts, (value, lift) => value + lift + 1e-9 * Math.Abs(value))], lifts.Max());
    }
}

/// <summary>A table for one number of running units.</summary>
/// <param name="Count">That number.</param>
/// <param name="Flows">Total flows, in equal steps from the least to the greatest.</param>
/// <param name="PowerMW">By state and flow.</param>
/// <param name="Twist">The most by which the rise over one step of flow changes with one unit of state.</param>
/// <param name="MaxMW">The most that the limits on units and plants allow.</param>
internal sealed record Mode(int Count, double[] Flows, double[][] PowerMW, double Twist, double MaxMW)
{
    /// <summary>Below this state so many units cannot all run.</summary>
    public double MinState { get; init; }
}
