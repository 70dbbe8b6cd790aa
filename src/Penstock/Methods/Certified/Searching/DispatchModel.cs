using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// A linear program for a fixed commitment that is exact at a centre and follows each curve in short straight steps
/// within a trust region.
/// It uses only the case's own limits, so that its duals are prices.
/// </summary>
internal sealed class DispatchModel
{
    // The ends of the steps on either side of the centre, as fractions of the radius.
    private static readonly double[] StepEnds = [1.0 / 16, 1.0 / 4, 1];

    // The audit's tolerance on a power.
    private const double AuditMW = 1e-3;

    private readonly Problem problem;
    private readonly Dispatch centre;
    private readonly IReadOnlySet<(int, int, int)>? wasting;
    private readonly LimitDuals? duals;
    private readonly double radius;
    private readonly double penalty;
    private readonly (Loading Centre, Linear Setting, Linear Output, Linear Slack, Row Physics)[][][] units;

    /// <param name="problem">The case.</param>
    /// <param name="centre">The commitment, and the point at which to be exact.</param>
    /// <param name="radius">How far each setting, volume and spill may move, as a fraction of its scale.</param>
    /// <param name="penalty">The price of a MWh that the physics does not give.</param>
    /// <param name="extraDemand">Where to add <see cref="ExtraMW"/>.</param>
    /// <param name="wasting">From <see cref="Wasting"/> of the model before.</param>
    /// <param name="duals">Told which limit each row and bound is, if a price is to be explained.</param>
    public DispatchModel(
        Problem problem,
        Dispatch centre,
        double radius,
        double penalty,
        (int Bus, int Period)? extraDemand = null,
        IReadOnlySet<(int, int, int)>? wasting = null,
        LimitDuals? duals = null
    )
    {
        this.wasting = wasting;
        this.problem = problem;
        this.centre = centre;
        this.radius = radius;
        this.penalty = penalty;
        this.duals = duals;
        System = new(new(problem, duals) { Given = centre }, problem.Limits);
        foreach (var (r, t) in problem.Sites)
            ConfineWater(r, t);
        for (var i = 0; i < problem.Fuels.Length; i++)
            AddThermal(i);
        units = [.. problem.HeadFunctions.Select((_, r) => problem.EachPeriod(t => AddSite(r, t)))];

        if (extraDemand is var (bus, period))
            ExtraMW = System.Grid.AddDemand(bus, period);
        System.Close(centre.MonitoredLines, penalty);
        if (System.Losses is { } rows)
            TieLosses(rows);
    }

    public SystemModel System { get; }

    public LinearProgram Program => System.Program;

    public double Radius => radius;

    public double Penalty => penalty;

    /// <summary>A column of further demand, if one was asked for.</summary>
    public Linear ExtraMW { get; }

    public Dispatch Read(double[] columns) =>
        System.Read(columns, (r, t) =>
            [
                .. units[r]
                    [t]
                    .Select(unit =>
                        unit.Centre with
                        {
                            Setting = unit.Centre.Band.SettingLimits.Clamp(
                                unit.Setting.At(columns) / unit.Centre.Count
                            ),
                            Output = unit.Centre.Band.OutputLimits.Clamp(unit.Output.At(columns) / unit.Centre.Count),
                        }
                    ),
            ]
        );

    /// <summary>
    /// The loadings, by reservoir, period and place, that would gain from using more water for less power. Steps fill
    /// in order only
    /// if their slopes bend against that gain, so the next model bends these the other way.
    /// </summary>
    public HashSet<(int, int, int)> Wasting(LpOptimum optimum) =>
        [
            .. from site in problem.Sites
            from unit in units[site.Reservoir][site.Period].Index()
            let dual = unit.Item.Physics.Dual(optimum.Duals)
            where unit.Item.Centre.Band.Turbine.IsSetByPower ? dual < 0 : dual > 0
            select (site.Reservoir, site.Period, unit.Index),
        ];

    /// <summary>How far a solution is from the true curves.</summary>
    public Mismatch Measure(LpOptimum optimum, Dispatch dispatch)
    {
        var mismatch = new Mismatch();
        foreach (var (r, t) in problem.Sites)
        {
            foreach (var (unit, loading) in units[r][t].Zip(dispatch.Hydro[r][t]))
            {
                var turbine = loading.Band.Turbine;
                var miss = turbine.Output.At(loading.Setting, dispatch.State(problem, turbine, t)) - loading.Output;
                var ofAudit = turbine.IsSetByPower ? 1e-6 * Math.Max(1, loading.Output) : AuditMW;
                var tolerance = Tolerance(ofAudit, problem.Scaling.Output(turbine));
                mismatch.Add(
                    t,
                    loading.Count * miss,
                    unit.Slack.At(optimum.Columns),
                    loading.Count * tolerance,
                    unit.Physics.Dual(optimum.Duals)
                );
            }
        }

        foreach (var (t, (miss, slack, dual)) in (System.Losses?.Misses(optimum) ?? []).Index())
            mismatch.Add(t, miss, slack, Tolerance(AuditMW, problem.Scaling.SystemMW), dual);
        foreach (var (c, (miss, slack, amount, dual)) in System.Contracts.Misses(optimum, dispatch).Index())
        {
            var tolerance = 1e-6 * Math.Max(Math.Min(1, problem.Scaling.ContractFuel(c)), amount);
            mismatch.Add(null, miss, -slack, tolerance, dual);
        }

        return mismatch;
    }

    // The audit's tolerance is absolute, and means nothing to a small item. Such an item is held to 1e-4 of its size.
    private static double Tolerance(double ofAudit, double unit) => Math.Min(ofAudit, 1e-4 * Scaling.FullSize * unit);

    // Steps from the centre outwards within the limits; beyond a limit a step has no width. Slopes bend one way, so
    // that the steps fill in order.
    private static (double Width, double Slope)[] Steps(
        Func<double, double> value,
        double x,
        double reach,
        Interval limits,
        int bend,
        double unit,
        double startSlope
    )
    {
        var ends = StepEnds;
        var steps = new (double, double)[ends.Length];
        var from = x;
        var slope = startSlope;
        for (var k = 0; k < ends.Length; k++)
        {
            var to = limits.Clamp(x + ends[k] * reach);
            if (
                Math.Abs(to - from) > 1e-9 * Math.Max(1e-3 * unit, Math.Abs(x))
                && (value(to) - value(from)) / (to - from) is var chord
                && (chord - slope) * bend * reach > 0
            )
                slope = chord;
            (steps[k], from) = ((to - from, slope), to);
        }

        return steps;
    }

    // A tangent has no bend to hold a source back, so here thermal units and renewables need a trust region too.
    private void TieLosses(LossRows rows)
    {
        foreach (var tangent in rows.TangentsAt(centre))
        {
            Program.Label("tie", tangent.Period);
            rows.TieTo(
                tangent,
                radius * Math.Max(problem.Scaling.SystemSizeMW / 10, tangent.SizeMW),
                penalty * problem.IndexedCase.StepsH[tangent.Period]
            );
        }
    }

    private void ConfineWater(int r, int t)
    {
        var running = centre.Hydro[r][t];
        if (running.All(loading => loading.Band.Turbine.IsSetByPower))
            return;
        var reservoir = problem.HeadFunctions[r].Reservoir;
        var (volume, spill) = (centre.Volume[r][t], centre.Spill[r][t]);
        var flow = running.Sum(loading => loading.Count * loading.Band.Flows.High) + spill;
        if (reservoir.ForebayM.Varies || running.Any(loading => loading.Band.Turbine.Dependence == Dependence.Volume))
        {
            var volumeReach =
                8 * radius * flow * problem.IndexedCase.StepsH.Sum() * problem.IndexedCase.VolumePerFlowHour;
            Confine(System.Rivers.Volume[r][t], volume - volumeReach, volume + volumeReach);
        }

        if (reservoir is not { SpillRaisesTailrace: true, Tailrace.LevelM.Varies: true })
            return;

        // A tailrace may climb steeply, and one step must not drown the units.
        var reach = 4 * radius * flow;
        var turbined = centre.Turbined(r, t);
        var leastHeadM = (1 - Math.Min(radius, 0.5)) * reservoir.GrossHeadM(volume, turbined, spill);
        var rise = reach;
        while (leastHeadM > 0 && reservoir.GrossHeadM(volume, turbined, spill + rise) < leastHeadM)
            rise /= 2;
        Confine(System.Rivers.Spill[r][t], spill - reach, spill + rise);
    }

    private void Confine(Linear quantity, double low, double high) => Program.Confine(quantity, new(low, high));

    private void AddThermal(int i) => System.AddThermal(i, (t, on) =>
        {
            if (on.Constant == 0)
                return 0;
            var curve = problem.Fuels[i].StretchAt(centre.ThermalMW[i][t]);
            var hours = problem.IndexedCase.StepsH[t];
            var domain = curve.Domain;
            var x = curve.Domain.Clamp(centre.ThermalMW[i][t]);
            var unitMW = problem.Scaling.Thermal(i);
            var power = Program.Continuous(domain, unitMW);
            if (problem.Fuels[i].Burn is { } burn)
                System.Contracts.Burn(i, t, Burnt(burn, power, x, domain, unitMW));
            if (curve.Pieces is [(_, { Degree: < 2 } line)])
            {
                Program.AddCost(line.At(0) + line.SlopeAt(0) * power, hours);
                TagThermalLimits(i, t, power, 0);
                return power;
            }

            // The cost is convex or made so, so it needs no trust region: the last steps run to the limits.
            var near = curve.HasStraightPieces
                ? []
                : StepEnds
                    .Append(4)
                    .SelectMany(end => new[] { -end, end })
                    .Select(end =>
                        domain.Clamp(x + end * radius * Math.Min(domain.Width, Scaling.FullSize * unitMW + 4 * x))
                    )
                    .Append(x);
            var ends = curve.Pieces.Select(piece => piece.Over.Low).Concat(near).Append(domain.High).Order().ToArray();
            var (sum, tangent) = (new LinearSum(), curve.SlopeAt(x));
            var slopes = ends.Zip(ends.Skip(1), (from, to) => curve.SlopeAt((from + to) / 2)).ToArray();
            for (var (k, least) = (0, tangent); k < slopes.Length; k++)
            {
                if (ends[k] >= x)
                    slopes[k] = least = Math.Max(least, slopes[k]);
            }

            for (var (k, most) = (slopes.Length - 1, tangent); k >= 0; k--)
            {
                if (ends[k + 1] <= x)
                    slopes[k] = most = Math.Min(most, slopes[k]);
                var step = Program.Continuous(
                    new(
                        ends[k] - Math.Clamp(x, ends[k], ends[k + 1]),
                        ends[k + 1] - Math.Clamp(x, ends[k], ends[k + 1])
                    ),
                    unitMW
                );
                sum.Add(step);
                Program.AddCost(step, hours * slopes[k]);
            }

            Program.AddCost(curve.At(x), hours);
            Program.Equal(power, x + sum.Total);
            TagThermalLimits(i, t, power, sum.Total);
            return power;
        });

    // The outermost step on either side ends at the limit too, so the two share its dual. The highest step comes first.
    private void TagThermalLimits(int i, int t, Linear power, Linear steps)
    {
        if (duals is null)
            return;
        var (unit, terms) = (problem.Fuels[i].Unit, steps.Terms.ToArray());
        duals.Add(
            new(Kinds.ThermalMax, i, t),
            1,
            power,
            unit.MaxMW,
            columns: power + new Linear(0, [.. terms.Take(1)])
        );
        if (unit.MinMW > 0)
            duals.Add(
                new(Kinds.ThermalMin, i, t),
                -1,
                power,
                unit.MinMW,
                columns: power + new Linear(0, [.. terms.TakeLast(1)])
            );
    }

    // The limits on a setting are in its steps, which run outwards: first down, then up.
    private static void TagHydroLimits(LimitDuals duals, Loading loading, int t, Linear steps, Linear output)
    {
        var band = loading.Band;
        var count = loading.Count;
        var turbine = loading.Band.Turbine;
        var terms = steps.Terms.ToArray();
        var setting = count * loading.Setting + steps;
        foreach (var side in (ReadOnlySpan<int>)[-1, 1])
        {
            var (flow, mw) =
                side < 0
                    ? (turbine.FlowLimits.Low, band.PowerLimits.Low)
                    : (turbine.FlowLimits.High, band.PowerLimits.High);
            var outermost = new Linear(0, [terms[side < 0 ? terms.Length / 2 - 1 : ^1]]);
            Add(side < 0 ? Kinds.UnitMinFlow : Kinds.UnitMaxFlow, flow, isSetting: !turbine.IsSetByPower);
            Add(
                mw != (side < 0 ? turbine.Group.MinMW : turbine.Group.MaxMW) ? Kinds.Zones
                    : side < 0 ? Kinds.UnitMin
                    : Kinds.UnitMax,
                mw,
                turbine.IsSetByPower
            );

            void Add(LimitKind kind, double value, bool isSetting)
            {
                if (value > 0)
                    duals.Add(
                        new(kind, turbine.Plant, t, turbine.GroupPlace),
                        side,
                        isSetting ? setting : output,
                        count * value,
                        effect: count,
                        columns: isSetting ? outermost : output
                    );
            }
        }
    }

    // A contract may make waste pay, and only the trust region then keeps the steps near the curve.
    private Linear Burnt(PiecewiseCurve burn, Linear power, double x, Interval limits, double unitMW)
    {
        if (burn.HasStraightPieces)
            return burn.At(x) + burn.SlopeAt(x) * (power - x);
        var (move, fuel) = (new LinearSum(), new LinearSum());
        AddSteps(burn.At, x, radius * limits.Width, limits, 1, burn.SlopeAt(x), 1, unitMW, move, fuel);
        Program.Equal(power, x + move.Total);
        return burn.At(x) + fuel.Total;
    }

    private void AddSteps(
        Func<double, double> value,
        double x,
        double reach,
        Interval limits,
        int bend,
        double tangent,
        int count,
        double unit,
        LinearSum move,
        LinearSum change
    )
    {
        foreach (var side in (ReadOnlySpan<int>)[-1, 1])
        {
            var steps = Steps(value, x, side * reach, limits, bend, unit, tangent);
            var beyond = Math.Max(0, side * ((side < 0 ? limits.Low : limits.High) - limits.Clamp(x + side * reach)));
            foreach (var (k, (width, slope)) in steps.Index())
            {
                // But for the trust region, the outermost step would run on to the limit.
                var isOutermost = k == steps.Length - 1 && beyond > 0;
                var step = Program.Continuous(
                    count * Interval.Between(0, isOutermost ? width + side * beyond : width),
                    unit
                );
                if (isOutermost)
                    Confine(step, count * Math.Min(0, width), count * Math.Max(0, width));
                move.Add(step);
                change.Add(step, slope);
            }
        }
    }

    private (Loading, Linear, Linear, Linear, Row)[] AddSite(int r, int t)
    {
        Program.Label("site", r, t);
        var (headFunction, running) = (problem.HeadFunctions[r], centre.Hydro[r][t]);
        var volume = centre.Volume[r][t];
        var spill = centre.Spill[r][t];
        var turbined = centre.Turbined(r, t);
        var moves = running
            .Select(
                (loading, k) =>
                {
                    var band = loading.Band;
                    var count = loading.Count;
                    var x = loading.Setting;
                    var turbine = band.Turbine;
                    var settingUnit = problem.Scaling.Setting(turbine);
                    var outputUnit = problem.Scaling.Output(turbine);

                    // A unit's own flow raises the tailrace too, and that is part of its curve.
                    double Output(double setting) =>
                        turbine.Output.At(
                            setting,
                            headFunction.State(turbine.Dependence, volume, turbined + count * (setting - x), spill)
                        );
                    var state = centre.State(problem, turbine, t);
                    var byState = count * turbine.Output.ByY.At(x, state);
                    var tangent =
                        turbine.Output.ByX.At(x, state)
                        + byState * headFunction.Shift(turbine.Dependence, volume, turbined, spill).ByTurbined;
                    var reach =
                        radius
                        * Math.Max(
                            band.Settings.Width,
                            0.1 * Math.Max(band.Settings.High, Scaling.FullSize * settingUnit)
                        );

                    // Negative head times negative efficiency is positive power, and one step must not get there.
                    while (turbine.CanRunAt(x, state) && !turbine.CanRunAt(band.SettingLimits.Clamp(x + reach), state))
                        reach /= 2;
                    var (setting, output) = (new LinearSum(), new LinearSum());
                    AddSteps(
                        Output,
                        x,
                        reach,
                        band.SettingLimits,
                        turbine.IsSetByPower != (wasting?.Contains((r, t, k)) == true) ? 1 : -1,
                        tangent,
                        count,
                        settingUnit,
                        setting,
                        output
                    );
                    var total = Program.Continuous(count * band.OutputLimits, outputUnit);
                    if (duals is not null)
                        TagHydroLimits(duals, loading, t, setting.Total, total);
                    return (
                        Setting: count * x + setting.Total,
                        Curve: count * Output(x) + output.Total,
                        Output: total,
                        ByState: byState,
                        OutputUnit: outputUnit
                    );
                }
            )
            .ToArray();

        Linear Flow(int k) => running[k].Band.Turbine.IsSetByPower ? moves[k].Output : moves[k].Setting;
        return
        [
            .. running.Select(
                (loading, k) =>
                {
                    var (turbine, move) = (loading.Band.Turbine, moves[k]);
                    var shift = headFunction.Shift(turbine.Dependence, volume, turbined, spill);
                    var others = Linear.Sum(
                        running.Select((other, j) => j == k ? 0 : Flow(j) - other.Count * other.Flow)
                    );
                    var state =
                        shift.ByVolume * (System.Rivers.Volume[r][t] - volume)
                        + shift.BySpill * (System.Rivers.Spill[r][t] - spill)
                        + shift.ByTurbined * others;

                    // With this slack there is always a solution, and one that uses it shows the way back to the
                    // physics.
                    var perOutput = turbine.IsSetByPower
                        ? Math.Max(loading.Band.Powers.High, problem.Scaling.Power(turbine))
                            / Math.Max(loading.Band.Flows.High, move.OutputUnit)
                        : 1;
                    var slack = Program.Slack(penalty * perOutput * problem.IndexedCase.StepsH[t], move.OutputUnit);
                    var now = centre.State(problem, turbine, t);
                    var runnable = loading.Band.States;

                    // The curve means nothing to a unit without the head to run. Its equation then leads back to a
                    // head at which it can.
                    var physics =
                        turbine.CanRunAt(loading.Setting, now) || runnable.Contains(now)
                            ? Program.Equal(move.Output, move.Curve + move.ByState * state + slack, move.OutputUnit)
                            : Program.Equal(
                                loading.Band.Powers.High / runnable.High * (now + state - runnable.Middle),
                                slack,
                                move.OutputUnit
                            );
                    System.Plants.AddUnits(
                        turbine,
                        t,
                        loading.Count,
                        Flow(k),
                        turbine.IsSetByPower ? move.Setting : move.Output
                    );
                    System.Plants.Derate(turbine, t, loading.Count, turbine.IsSetByPower ? move.Setting : move.Output);
                    return (loading, move.Setting, move.Output, slack, physics);
                }
            ),
        ];
    }
}

/// <summary>How far a solution of a <see cref="DispatchModel"/> is from the true curves.</summary>
internal sealed class Mismatch
{
    /// <summary>The largest miss of an equation, in units of its tolerance.</summary>
    public double Worst { get; private set; }

    /// <summary>The largest miss that the model itself could not avoid, in the same units.</summary>
    public double WorstSlack { get; private set; }

    /// <summary>What it would cost, at the duals, to mend the misses that the model did not see.</summary>
    public double Money { get; private set; }

    /// <summary>The periods in which the model needed slack.</summary>
    public SortedSet<int> SlackPeriods { get; } = [];

    public void Add(int? period, double miss, double slack, double tolerance, double dual)
    {
        Worst = Math.Max(Worst, Math.Abs(miss) / tolerance);
        WorstSlack = Math.Max(WorstSlack, Math.Abs(slack) / tolerance);
        Money += dual * (miss + slack);
        if (period is { } t && Math.Abs(slack) > tolerance)
            SlackPeriods.Add(t);
    }
}
