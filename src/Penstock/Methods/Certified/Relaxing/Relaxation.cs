using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Losses;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// A mixed-integer linear program that contains every true schedule within a partition's ranges, at no more than its
/// true cost.
/// </summary>
internal sealed class Relaxation
{
    private readonly Problem problem;
    private readonly WaterRanges partitionRanges;
    private readonly List<LossTangent> lossTangents;
    private readonly double[] lossMarginsMW;

    public Relaxation(Problem problem, Partition partition, IEnumerable<(int Line, int Period)> monitoredLines)
    {
        this.problem = problem;
        partitionRanges = partition.Ranges;
        lossTangents = partition.LossTangents;
        lossMarginsMW = partition.LossMarginsMW;
        System = new(new(problem) { IsRelaxation = true }, partition.Ranges);
        Fuel = [.. problem.Fuels.Select(_ => new OutlineRows[problem.Periods][])];
        for (var i = 0; i < Fuel.Length; i++)
            AddThermal(i, partition);
        Sites = [.. partition.Cells.Select((cells, r) => problem.EachPeriod(t => AddSite(r, t, cells[t])))];

        System.Close(monitoredLines);
        if (System.Losses is not { } losses)
            return;
        losses.AddTangents(lossTangents);
        partition.LossSecants?.AddTo(Program, losses);
    }

    public SystemModel System { get; }

    public LinearProgram Program => System.Program;

    /// <summary>By thermal unit, period and stretch.</summary>
    public OutlineRows[][][] Fuel { get; }

    /// <summary>
    /// The fuel burnt under a contract, with the unit, the period and the stretch of cost that it goes with.
    /// </summary>
    public List<(int Unit, int Period, Outline Stretch, OutlineRows Rows)> Burns { get; } = [];

    /// <summary>By reservoir, period and cell.</summary>
    public CellRows[][][] Sites { get; }

    private IEnumerable<OutlineRows> Stretches =>
        Fuel.SelectMany(unit => unit).SelectMany(stretches => stretches).Concat(Burns.Select(burn => burn.Rows));

    /// <summary>Adds the lines and planes that a solution crosses, and says how many.</summary>
    public int Separate(double[] columns, double precision, CancellationToken cancellation)
    {
        precision = System.Sharpened(precision, columns);
        var cells = Array.ConvertAll(Sites, periods => periods.SelectMany(site => site).ToArray());
        var planes = problem.Workers.Map(cells.Length, r =>
            Array.ConvertAll(cells[r], cell =>
                cancellation.IsCancellationRequested ? [] : cell.CrossedPlanes(columns, precision)
            )
        );
        return Stretches.Count(stretch => stretch.Separate(columns, precision))
            + SeparateLosses(columns, precision)
            + cells
                .Zip(planes)
                .SelectMany(reservoir => reservoir.First.Zip(reservoir.Second))
                .Sum(cell => cell.First.Separate(cell.Second, columns, precision));
    }

    /// <summary>
    /// The ranges of every solution that costs no more than the cutoff. By weak duality a solution's cost is at least
    /// the bound plus each column's reduced cost times its distance from its cheaper limit, so together those distances
    /// have little room.
    /// </summary>
    public WaterRanges RangesWithin(double cutoff, double[] duals)
    {
        var (bound, reducedCost) = Program.BoundFrom(duals);
        var room = Math.Max(0, cutoff - bound) * (1 + 1e-6);
        var ranges = partitionRanges.Copy();
        var indexedCase = problem.IndexedCase;
        foreach (var (r, t) in problem.Sites)
        {
            Narrow(ref ranges.Volume[r][t], System.Rivers.Volume[r][t]);
            Narrow(ref ranges.Spill[r][t], System.Rivers.Spill[r][t]);
        }

        // All of a reservoir's periods share the room for spill.
        double MaxSpilledVolume(Linear[] spill)
        {
            var perFlow = problem.EachPeriod(indexedCase.VolumePerFlow);
            var cheapest = spill.Zip(perFlow, (flow, volume) => Price(flow) / volume).Min();
            return cheapest > 0
                ? spill.Zip(perFlow, (flow, volume) => volume * Program.RangeOf(flow).Low).Sum() * (1 + 1e-9)
                    + room / cheapest
                : double.PositiveInfinity;
        }

        return Tightening.Narrow(indexedCase, ranges, [.. System.Rivers.Spill.Select(MaxSpilledVolume)]);

        double Price(Linear quantity) => reducedCost[quantity.Terms[0].Column] / quantity.Terms[0].Weight;

        void Narrow(ref Interval range, Linear quantity)
        {
            var (price, limits) = (Price(quantity), Program.RangeOf(quantity));
            var margin = 1e-9 * limits.Magnitude;
            if (price != 0)
                range = range.Intersect(
                    price > 0
                        ? Interval.AtMost(limits.Low + room / price + margin)
                        : Interval.AtLeast(limits.High + room / price - margin)
                );
        }
    }

    /// <summary>The commitment and loading of a solution whose counts are whole.</summary>
    public Dispatch Read(double[] columns) =>
        System.Read(columns, (r, t) =>
            [
                .. from cell in Sites[r][t]
                from band in cell.Bands
                let count = (int)Math.Round(band.Sums.Count.At(columns))
                where count > 0
                select new Loading(
                    band.Band,
                    count,
                    band.Band.Settings.Clamp(band.Sums.X.At(columns) / count),
                    band.Sums.Y.At(columns) / count
                ),
            ]
        );

    private int SeparateLosses(double[] columns, double precision)
    {
        var tangents = System.Losses?.Understated(columns, precision, lossMarginsMW) ?? [];
        System.Losses?.AddTangents(tangents);
        lossTangents.AddRange(tangents);
        return tangents.Count;
    }

    private void AddThermal(int i, Partition partition) => System.AddThermal(i, (t, on) =>
        {
            var (stretches, fuel) = (partition.Stretches[i], problem.Fuels[i]);
            var shares = Program.OneOf(stretches[t].Count, on);
            Fuel[i][t] =
            [
                .. stretches[t]
                    .Select(
                        (stretch, k) =>
                            OutlineRows.Under(
                                Program,
                                stretch,
                                shares[k],
                                problem.Scaling.Thermal(i),
                                limitX: shares.Length > 1
                            )
                    ),
            ];
            Program.AddCost(Linear.Sum(Fuel[i][t].Select(stretch => stretch.Y)), problem.IndexedCase.StepsH[t]);
            foreach (var stretch in fuel.Unit.Fuel is null ? [] : Fuel[i][t])
            {
                var burn = OutlineRows.Around(
                    Program,
                    partition.BurnOn(stretch.Outline, fuel.Unit.Fuel!.PerHour),
                    stretch.Count,
                    problem.Scaling.Thermal(i),
                    problem.Scaling.Fuel(i)
                );
                Program.Equal(burn.X, stretch.X);
                System.Contracts.Burn(i, t, burn.Y);
                Burns.Add((i, t, stretch.Outline, burn));
            }

            return Linear.Sum(Fuel[i][t].Select(stretch => stretch.X));
        });

    private CellRows[] AddSite(int r, int t, List<Cell> cells)
    {
        var volume = System.Rivers.Volume[r][t];
        var spill = System.Rivers.Spill[r][t];
        var chosen = Program.OneOf(cells.Count, 1);
        if (cells.Count == 1)
        {
            Program.Limit(volume, cells[0].Box.Volume, problem.Scaling.Volume(r));
            Program.Limit(spill, cells[0].Box.Spill, problem.Scaling.Flow(r));
            return [new(problem, System, (r, t), cells[0], 1, volume, spill)];
        }

        CellRows[] rows =
        [
            .. cells.Select(
                (cell, k) =>
                    new CellRows(
                        problem,
                        System,
                        (r, t),
                        cell,
                        chosen[k],
                        Copy(cell.Box.Volume, chosen[k], problem.Scaling.Volume(r)),
                        Copy(cell.Box.Spill, chosen[k], problem.Scaling.Flow(r))
                    )
            ),
        ];
        Program.Equal(volume, Linear.Sum(rows.Select(cell => cell.Volume)), problem.Scaling.Volume(r));
        Program.Equal(spill, Linear.Sum(rows.Select(cell => cell.Spill)), problem.Scaling.Flow(r));
        return rows;
    }

    // A quantity that is in this range if the cell is chosen, and zero if not.
    private Linear Copy(Interval range, Linear chosen, double unit)
    {
        var rise = range.Width > 0 ? Program.Continuous(new(0, range.Width), unit) : 0;
        if (range.Width > 0)
            Program.AtMost(rise, range.Width * chosen, unit);
        return range.Low * chosen + rise;
    }
}
