using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Losses;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// The pieces into which the nonlinear parts of a case are cut, with the lines and planes around each. Every schedule
/// lies in one stretch for each running thermal unit and one cell for each reservoir, in each period. Finer pieces give
/// a tighter relaxation.
/// </summary>
internal sealed class Partition
{
    // In a large system, periods share the enclosures of a box that is at most this much wider than each one's own.
    private const double SharedWidening = 0.1;

    private readonly Problem problem;
    private readonly PowerTable[][] tables;
    private readonly double precision;
    private readonly Dictionary<Outline, Outline> burns = [];

    public Partition(Problem problem, double precision, CancellationToken cancellation)
    {
        this.problem = problem;
        this.precision = precision;
        Ranges = problem.Ranges;
        Stretches =
        [
            .. problem.Fuels.Select(fuel =>
                problem.EachPeriod(_ => fuel.Stretches.Select(stretch => new Outline(stretch)).ToList())
            ),
        ];
        Cells = [.. problem.BandsAt.Select(_ => new List<Cell>[problem.Periods])];
        tables = problem.Workers.Map(Cells.Length, r =>
        {
            cancellation.ThrowIfCancellationRequested();
            return problem
                .BandsAt[r]
                .Where(band => !band.Turbine.IsSetByPower)
                .GroupBy(band => band.Turbine.Dependence)
                .Select(family => new PowerTable(problem, [.. family], precision))
                .ToArray();
        });
        EncloseUncut(problem.Sites, Ranges, cancellation);
    }

    public WaterRanges Ranges { get; private set; }

    /// <summary>By thermal unit and period.</summary>
    public List<Outline>[][] Stretches { get; }

    /// <summary>By reservoir and period.</summary>
    public List<Cell>[][] Cells { get; }

    /// <summary>The planes proven so far to lie under the transmission losses.</summary>
    public List<LossTangent> LossTangents { get; } = [];

    /// <summary>Null without a loss formula.</summary>
    public LossSecants? LossSecants => field ??= problem.Case.Losses is { } formula ? new(formula) : null;

    /// <summary>By period, how far the last of those lay under its tangent.</summary>
    public double[] LossMarginsMW => field ??= new double[problem.Periods];

    /// <summary>The outline of a unit's fuel curve over one stretch of its cost.</summary>
    public Outline BurnOn(Outline stretch, Polynomial perHour) =>
        burns.TryGetValue(stretch, out var burn)
            ? burn
            : burns[stretch] = new(new PiecewiseCurve([(stretch.Envelope.Domain, perHour)]));

    /// <summary>Cuts every cell down to these ranges.</summary>
    public void Narrow(WaterRanges ranges, CancellationToken cancellation)
    {
        var changed = problem
            .Sites.Where(site => ranges.BoxAt(site.Reservoir, site.Period) != Ranges.BoxAt(site.Reservoir, site.Period))
            .ToLookup(site => Cells[site.Reservoir][site.Period] is [{ IsUncut: true }]);
        foreach (var (r, t) in changed[false])
        {
            cancellation.ThrowIfCancellationRequested();
            Cells[r][t] = [.. Cells[r][t].SelectMany(cell => Within(r, cell, cell.Box.Intersect(ranges.BoxAt(r, t))))];
        }

        EncloseUncut(changed[true], ranges, cancellation);
        Ranges = ranges;
    }

    /// <summary>Gives each uncut cell the plane that is lowest where this dispatch has its turbines.</summary>
    public void AddPlanesAt(Dispatch near) => problem.Workers.For(Cells.Length, r =>
        {
            for (var t = 0; t < problem.Periods; t++)
            {
                foreach (var (table, cloud, planes) in Cells[r][t] is [var cell] ? cell.Ceilings : [])
                {
                    var own = Array.FindAll(near.Hydro[r][t], units =>
                        units.Band.Turbine.Dependence == table.Dependence
                    );
                    var flow = Loading.TotalFlow(own);
                    var tailraceFlow = table.HeadFunction.Reservoir.TailraceFlow(near.Turbined(r, t), near.Spill[r][t]);
                    var other = table.Dependence == Dependence.Head ? tailraceFlow - flow : 0;
                    planes.Add(cloud.Above([own.Sum(units => units.Count), flow, near.Volume[r][t], other]));
                }
            }
        });

    /// <summary>Replaces a cell by those of its parts that may hold an operating point.</summary>
    public void Split(int reservoir, int period, Cell cell, params Box[] parts)
    {
        Cells[reservoir][period].Remove(cell);
        Cells[reservoir][period].AddRange(parts.SelectMany(part => Within(reservoir, cell, part)));
    }

    /// <summary>
    /// Replaces a band of a cell by its two sides of a setting, so that units on either side are counted apart.
    /// </summary>
    public void Split(int reservoir, int period, Cell cell, Band band, double setting)
    {
        var bands = cell.Bands.SelectMany(entry =>
            !ReferenceEquals(entry.Band, band)
                ? [entry]
                : new[]
                {
                    (Band: band with { Settings = band.Settings with { High = setting } }, entry.Outline),
                    (Band: band with { Settings = band.Settings with { Low = setting } }, entry.Outline),
                }
        );
        Cells[reservoir][period].Remove(cell);
        Cells[reservoir][period].AddRange(Rebuild(reservoir, cell, cell.Box, bands));
    }

    private static List<Cell> Unless(Cell cell) => cell.IsEmpty ? [] : [cell];

    // Gives each of these sites one cell. They come by reservoir and then by period.
    private void EncloseUncut(
        IEnumerable<(int Reservoir, int Period)> sites,
        WaterRanges ranges,
        CancellationToken cancellation
    )
    {
        var widening = problem.UsesBarrier ? SharedWidening : 0;
        List<(int Reservoir, List<int> Periods, Box Hull, Box Widest)> runs = [];
        foreach (var (r, t) in sites)
        {
            var box = ranges.BoxAt(r, t);
            var widest = box.Widened(widening);
            if (runs is [.., var run] && run.Reservoir == r && run.Widest.Intersect(widest).Holds(run.Hull.Hull(box)))
            {
                run.Periods.Add(t);
                runs[^1] = run with { Hull = run.Hull.Hull(box), Widest = run.Widest.Intersect(widest) };
            }
            else
            {
                runs.Add((r, [t], box, widest));
            }
        }

        problem.Workers.For(runs.Count, k =>
        {
            cancellation.ThrowIfCancellationRequested();
            var (r, periods, hull, _) = runs[k];
            var shared = new Cell(
                problem.HeadFunctions[r],
                hull,
                problem.BandsAt[r].Select(band => (band, (Outline?)null)),
                tables[r].Select(table => (table, Enumerable.Empty<Plane>())),
                precision
            );
            foreach (var t in periods)
                Cells[r][t] = Unless(new(shared, ranges.BoxAt(r, t), Cells[r][t]?[0]));
        });
    }

    private List<Cell> Within(int reservoir, Cell cell, Box box) =>
        box.IsEmpty ? [] : Rebuild(reservoir, cell, box, cell.Bands);

    private List<Cell> Rebuild(int reservoir, Cell cell, Box box, IEnumerable<(Band Band, Outline Outline)> bands) =>
        Unless(
            new(
                problem.HeadFunctions[reservoir],
                box,
                bands.Select(entry => (entry.Band, (Outline?)entry.Outline)),
                cell.Ceilings.Select(ceiling => (ceiling.Table, ceiling.Planes.AsEnumerable())),
                precision
            )
        );
}
