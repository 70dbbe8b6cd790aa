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
    private readonly Problem problem;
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
        Cells =
        [
            .. problem.BandsAt.Select(
                (bands, r) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    var tables = bands
                        .Where(band => !band.Turbine.IsSetByPower)
                        .GroupBy(band => band.Turbine.Dependence)
                        .Select(family => new PowerTable(problem, [.. family], precision))
                        .ToArray();
                    return problem.EachPeriod(t =>
                        Unless(
                            new(
                                problem.HeadFunctions[r],
                                Ranges.BoxAt(r, t),
                                bands.Select(band => (band, (Outline?)null)),
                                tables.Select(table => (table, Enumerable.Empty<Plane>())),
                                precision
                            )
                        )
                    );
                }
            ),
        ];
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
        foreach (var (r, t) in problem.Sites)
        {
            cancellation.ThrowIfCancellationRequested();
            var box = ranges.BoxAt(r, t);
            if (box != Ranges.BoxAt(r, t))
                Cells[r][t] = [.. Cells[r][t].SelectMany(cell => Within(r, cell, cell.Box.Intersect(box)))];
        }

        Ranges = ranges;
    }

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
