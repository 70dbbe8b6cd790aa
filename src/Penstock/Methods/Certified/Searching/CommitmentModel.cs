using MathNet.Numerics.Statistics;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// A mixed-integer program for choosing which units run. Each reservoir mixes true operating points at a reference
/// volume and spill, with a first-order correction for leaving that reference. It is accurate near the reference and
/// proves nothing.
/// </summary>
internal sealed class CommitmentModel
{
    private const int MaxHalvings = 3;
    private const double Sag = 2e-4;

    // In the solver's unit: a power that is only the rounding of zero.
    private const double NoPower = 1e-3;

    private readonly Problem problem;
    private readonly Dispatch? reference;
    private readonly Dictionary<(int Reservoir, int Period), SegmentedSite>? segmented;

    /// <param name="problem">The case.</param>
    /// <param name="reference">Where to be accurate; without one, at the initial volumes and the least spill.</param>
    /// <param name="cancellation">Stops the building.</param>
    /// <param name="exclusions">What it must not offer.</param>
    /// <param name="names">Given for a model that is to be written out. It then has a row for every line.</param>
    public CommitmentModel(
        Problem problem,
        Dispatch? reference,
        CancellationToken cancellation,
        Exclusions? exclusions = null,
        ProgramNames? names = null
    )
    {
        (this.problem, this.reference) = (problem, reference);
        segmented = exclusions?.IsSegmented == true ? [] : null;
        var limits = new EnforcedLimits(problem.IndexedCase, problem.NewProgram(names));
        System = new(
            new(problem, limits) { LeewayPrice = Polish.Penalty(problem) },
            problem.Ranges,
            byAngles: names is not null
        );
        for (var i = 0; i < problem.Fuels.Length; i++)
            AddThermal(i);
        Sites =
        [
            .. problem.HeadFunctions.Select(
                (_, r) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (segmented is not null)
                        return problem.EachPeriod(t => AddSegmentedSite(r, t));
                    var offers = SiteOffer.AllOf(problem, r, reference);
                    return problem.EachPeriod(t =>
                        offers[t] is { } offer ? AddSite(r, t, offer) : new([], [], Row.None, MustRun: false)
                    );
                }
            ),
        ];

        foreach (var (pump, modes) in problem.Pumps.Zip(Pumping))
        {
            foreach (var (t, on) in modes.Index())
                Note(
                    on,
                    isThermal: false,
                    pump.Reservoir,
                    t,
                    reference is not null && pump.IsOn(problem, t, reference) ? 1 : 0
                );
        }

        NoteModes();
        System.Close(reference?.MonitoredLines ?? []);
        if (reference is not null && System.Losses is { } losses)
        {
            foreach (var tangent in losses.TangentsAt(reference))
            {
                if (exclusions?.TiedLosses.Contains(tangent.Period) == true)
                    losses.Tie(tangent, Polish.Penalty(problem) * problem.IndexedCase.StepsH[tangent.Period]);
                else
                    losses.AddTangents([tangent]);
            }
        }

        foreach (var (k, (commitment, period)) in (exclusions?.NoGoods ?? []).Index())
        {
            Program.Label("excluded", k);
            Exclude(commitment, period is { } t ? [t] : problem.EachPeriod(each => each));
        }
    }

    public SystemModel System { get; }

    public LinearProgram Program => System.Program;

    /// <summary>By reservoir and period.</summary>
    public Site[][] Sites { get; }

    /// <summary>By reversible pump and period, whether it is in pumping mode.</summary>
    public Linear[][] Pumping => System.Plants.Pumping;

    /// <summary>Every integer column.</summary>
    public List<Decision> Decisions { get; } = [];

    /// <summary>
    /// A solution's dispatch. Counts that are not whole are rounded, which serves for a reference but not for a
    /// schedule.
    /// </summary>
    public Dispatch Read(double[] columns) =>
        System.Read(columns, (r, t) =>
            segmented?[(r, t)].Read(columns)
            ??
            [
                .. Sites[r]
                    [t]
                    .Points.Where(point => columns[point.Column] > 1e-9)
                    .SelectMany(
                        point => point.Units,
                        (point, loading) => (Loading: loading, Units: columns[point.Column] * loading.Count)
                    )
                    .GroupBy(
                        part => problem.BandIndex(part.Loading),
                        (b, parts) =>
                            new Loading(
                                problem.BandsAt[r][b],
                                (int)Math.Round(parts.Sum(part => part.Units)),
                                parts.Sum(part => part.Units * part.Loading.Setting) / parts.Sum(part => part.Units),
                                parts.Sum(part => part.Units * part.Loading.Output) / parts.Sum(part => part.Units)
                            )
                    )
                    .Where(loading => loading.Count > 0),
            ]
        );

    /// <summary>
    /// Leaves a reservoir only the points with these counts of units. A mix of points with more and with fewer would
    /// have the same counts.
    /// </summary>
    public void LimitPoints(IWholeSolver solver, int reservoir, Func<int, double> valueOfColumn)
    {
        foreach (var site in Sites[reservoir])
        {
            var counts = Array.ConvertAll(site.Counts, count =>
                (int)Math.Round(count.IsConstant ? count.Constant : valueOfColumn(count.Terms[0].Column))
            );
            foreach (var point in site.Points)
                solver.Limit(point.Column, point.Counts.AsSpan().SequenceEqual(counts) ? new(0, 1) : default);
        }
    }

    /// <summary>The median price of a MWh by these duals, without its sign. It is never zero.</summary>
    public double TypicalPrice(double[] duals) =>
        1e-8 * problem.Scaling.TypicalPrice
        + System.Grid.Prices(duals).SelectMany(bus => bus).Select(Math.Abs).Median();

    private static IEnumerable<double> Breakpoints(PiecewiseCurve curve, Interval over, int halvings) =>
        halvings > 0
        && Math.Abs((curve.At(over.Low) + curve.At(over.High)) / 2 - curve.At(over.Middle))
            > Sag * curve.Range.Magnitude
            ? Breakpoints(curve, over with { High = over.Middle }, halvings - 1)
                .Concat(Breakpoints(curve, over with { Low = over.Middle }, halvings - 1))
            : [over.High];

    // A no-good cut: some integer variable must differ from this commitment's.
    private void Exclude(Dispatch commitment, int[] periods)
    {
        var changes = new LinearSum();
        foreach (var t in periods)
        {
            foreach (var (on, given) in System.ThermalOn.Zip(commitment.ThermalOn))
                changes.Add(Differs(on[t], given[t] ? 1 : 0));
            foreach (var (sites, given) in Sites.Zip(commitment.Hydro))
            {
                foreach (var (b, count) in sites[t].Counts.Index())
                    changes.Add(
                        Differs(count, given[t].Where(units => problem.BandIndex(units) == b).Sum(units => units.Count))
                    );
            }

            foreach (var (pump, modes) in problem.Pumps.Zip(Pumping).Where(pump => pump.First.MinFlow > 0))
                changes.Add(Differs(modes[t], pump.IsOn(problem, t, commitment) ? 1 : 0));
        }

        // Where there is no other choice, the polish may yet succeed from elsewhere.
        if (!changes.Total.IsConstant)
            Program.Within(changes.Total, Interval.AtLeast(1));
    }

    // Zero where an integer variable has this value; elsewhere it can be 1 or more.
    private Linear Differs(Linear count, int value)
    {
        var (low, high) = Program.RangeOf(count);
        if (value <= low)
            return count - value;
        if (value >= high)
            return value - count;
        var (isAbove, isBelow) = (Program.Integer(0, 1), Program.Integer(0, 1));
        Program.AtMost(low + (value + 1 - low) * isAbove, count);
        Program.AtMost(count, high - (high - value + 1) * isBelow);
        return isAbove + isBelow;
    }

    // The searches take each such item for one more thermal unit.
    private void NoteModes()
    {
        var items = System.Model.ExclusivePairs.GroupBy(pair => pair.First);
        foreach (var (k, pairs) in items.Index())
        {
            foreach (var pair in pairs)
            {
                var present = reference is not null && pair.Leaning(reference) > 0 ? 1 : 0;
                Decisions.Add(
                    new(pair.Mode.Terms[0].Column, IsThermal: true, problem.Fuels.Length + k, pair.Period, present)
                    {
                        Pair = pair,
                    }
                );
            }
        }
    }

    private void Note(Linear count, bool isThermal, int item, int period, int present)
    {
        if (count.Terms is [var (column, _)])
            Decisions.Add(new(column, isThermal, item, period, present));
    }

    private void AddThermal(int i)
    {
        var fuel = problem.Fuels[i];
        System.AddThermal(i, (t, on) =>
        {
            if (on is { IsConstant: true, Constant: 0 })
                return 0;
            var present =
                reference is not null && reference.ThermalOn[i][t] ? fuel.StretchAt(reference.ThermalMW[i][t]) : null;
            var shares = Program.OneOf(fuel.Stretches.Count, on);
            var power = new LinearSum();
            Note(on, isThermal: true, i, t, present is null ? 0 : 1);
            foreach (var (stretch, share) in fuel.Stretches.Zip(shares))
            {
                if (shares.Length > 1)
                    Note(share, isThermal: true, i, t, stretch == present ? 1 : 0);
                var breakpoints = stretch
                    .Pieces.SelectMany(piece =>
                        Breakpoints(stretch, piece.Over, piece.Value.Degree < 2 ? 0 : MaxHalvings)
                    )
                    .ToList();
                if (fuel.Burn is { HasStraightPieces: false } burn)
                    breakpoints.AddRange(Breakpoints(burn, stretch.Domain, MaxHalvings));
                if (
                    stretch == present
                    && reference is not null
                    && !(stretch.HasStraightPieces && fuel.Burn?.HasStraightPieces != false)
                )
                    breakpoints.Add(stretch.Domain.Clamp(reference.ThermalMW[i][t]));
                power.Add(
                    AddMix(
                        i,
                        t,
                        stretch,
                        share,
                        [
                            .. breakpoints
                                .Where(x => x > stretch.Domain.Low + 1e-9 * problem.Scaling.Thermal(i))
                                .Distinct(),
                        ],
                        shares.Length > 1
                    )
                );
            }

            return power.Total;
        });
    }

    // The least power of the stretch, plus a mix of steps from there to each breakpoint.
    private Linear AddMix(int i, int t, PiecewiseCurve stretch, Linear on, double[] breakpoints, bool isOneOfSeveral)
    {
        var hours = problem.IndexedCase.StepsH[t];
        var burn = problem.Fuels[i].Burn;
        var least = stretch.Domain.Low;
        var power = new LinearSum();
        var weights = new LinearSum();
        power.Add(on, least);
        Program.AddCost(on, hours * stretch.At(least));
        if (burn is not null)
            System.Contracts.Burn(i, t, burn.At(least) * on);
        foreach (var breakpoint in breakpoints)
        {
            var weight = Program.Continuous(new(0, 1));
            weights.Add(weight);
            power.Add(weight, breakpoint - least);
            Program.AddCost(weight, hours * (stretch.At(breakpoint) - stretch.At(least)));
            if (burn is not null)
                System.Contracts.Burn(i, t, (burn.At(breakpoint) - burn.At(least)) * weight);
        }

        // A lone step is already held by the unit's upper limit.
        if (breakpoints.Length > (isOneOfSeveral ? 0 : 1))
            Program.AtMost(weights.Total, on);
        return power.Total;
    }

    private Site AddSegmentedSite(int r, int t)
    {
        var site = segmented![(r, t)] = new(problem, System, r, t, reference);
        return new([], site.Counts, Row.None, MustRun: false);
    }

    private Site AddSite(int r, int t, SiteOffer offer)
    {
        var bands = problem.BandsAt[r];
        var doCountsMatter =
            problem.Case.ReserveMW[t] > 0 || problem.TurbinesAt[r].Any(turbine => problem.CountMatters(turbine, t));
        var points = new Point[offer.Points.Length];
        var weights = new LinearSum();
        var sums = Array.ConvertAll(bands, _ =>
            (Count: new LinearSum(), Flow: new LinearSum(), PowerMW: new LinearSum())
        );
        foreach (var (k, (point, place, isEfficient)) in offer.Points.Index())
        {
            points[k] = point with { Column = Program.Columns };
            if (!isEfficient && !doCountsMatter)
                Program.SpareColumns.Add(Program.Columns);
            Program.Label("point", problem.Case.Reservoirs[r].Name, [t, place, .. point.Counts]);
            var weight = Program.Continuous(new(0, 1));
            weights.Add(weight);
            foreach (var loading in point.Units)
            {
                var (count, flow, power) = sums[problem.BandIndex(loading)];
                count.Add(weight, loading.Count);
                flow.Add(weight, loading.Count * loading.Flow);
                var isIdle = Math.Abs(loading.PowerMW) < NoPower * problem.Scaling.Power(loading.Band.Turbine);
                power.Add(weight, isIdle ? 0 : loading.Count * loading.PowerMW);
            }
        }

        // What weight is left over stands for no unit running.
        Program.Label("mix", problem.Case.Reservoirs[r].Name, t);
        var mix = Program.Within(weights.Total, new(offer.MustRun ? 1 : double.NegativeInfinity, 1));

        var spillNow = System.Rivers.Spill[r][t];
        foreach (var (band, byVolume, bySpill) in offer.Slopes)
        {
            sums[band].PowerMW.Add(System.Rivers.Volume[r][t] - offer.Volume, byVolume);
            sums[band].PowerMW.Add(spillNow - offer.Spill, bySpill);
        }

        if (reference is not null)
            Program.Limit(spillNow, Interval.AtMost(offer.TrustedSpill), problem.Scaling.Flow(r));

        var counts = new Linear[bands.Length];
        for (var b = 0; b < bands.Length; b++)
        {
            Program.Label("running", problem.Case.HydroPlants[bands[b].Turbine.Plant].Name, t, b);
            var (least, most) = offer.Counts[b];
            var count = counts[b] = Program.Integer(least, most);
            if (!count.IsConstant)
                Program.Equal(count, sums[b].Count.Total);

            Note(count, isThermal: false, r, t, offer.Present[b]);
            System.Plants.AddUnits(bands[b].Turbine, t, count, sums[b].Flow.Total, sums[b].PowerMW.Total);
        }

        return new(points, counts, mix, offer.MustRun);
    }
}

/// <summary>An operating point in the commitment model.</summary>
/// <param name="Units">The running units.</param>
/// <param name="Counts">How many run in each of the reservoir's bands.</param>
/// <param name="Column">Its weight in the mix.</param>
internal sealed record Point(Loading[] Units, int[] Counts, int Column)
{
    public double Flow { get; } = Loading.TotalFlow(Units);

    public double PowerMW { get; } = Loading.TotalMW(Units);
}

/// <summary>One reservoir in one period of the commitment model.</summary>
/// <param name="Points">What it may mix.</param>
/// <param name="Counts">The running units, by band.</param>
/// <param name="Mix">The row that sums the points' weights.</param>
/// <param name="MustRun">Whether some unit has to run.</param>
internal sealed record Site(Point[] Points, Linear[] Counts, Row Mix, bool MustRun);

/// <summary>A integer column of the commitment model.</summary>
/// <param name="Column">Its place in the program.</param>
/// <param name="IsThermal">Whether it belongs to a thermal unit or to a reservoir.</param>
/// <param name="Item">Which one.</param>
/// <param name="Period">When.</param>
/// <param name="Present">Its value in the reference.</param>
internal readonly record struct Decision(int Column, bool IsThermal, int Item, int Period, int Present)
{
    /// <summary>The pair between which it chooses, if it is a mode.</summary>
    public ExclusivePair? Pair { get; init; }
}
