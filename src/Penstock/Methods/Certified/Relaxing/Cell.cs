using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>A box of one reservoir in one period, and what encloses its turbines there.</summary>
internal sealed class Cell
{
    /// <param name="headFunction">The reservoir.</param>
    /// <param name="box">Its ranges.</param>
    /// <param name="bands">Its bands, each with the lines that are already known to hold.</param>
    /// <param name="ceilings">Its power tables, each with the planes that are already known to hold.</param>
    /// <param name="precision">The size of each allowance, as a fraction of a unit's greatest power.</param>
    public Cell(
        HeadFunction headFunction,
        Box box,
        IEnumerable<(Band Band, Outline? Known)> bands,
        IEnumerable<(PowerTable Table, IEnumerable<Plane> Known)> ceilings,
        double precision
    )
    {
        Box = box;
        foreach (var (wide, known) in bands)
        {
            var (band, turbine) = (wide, wide.Turbine);
            if (turbine.Group.Production is DischargeCurve discharge)
            {
                Bands.Add((band, new(new PiecewiseCurve([(band.Settings, discharge.Flow)]), known)));
                continue;
            }

            // While a unit of this band runs, the reservoir turbines at least that unit's flow.
            band = band with { Settings = band.Settings.Intersect(Interval.AtMost(box.Turbined.High)) };
            if (band.Settings.IsEmpty)
                continue;
            var running = box with { Turbined = box.Turbined.Intersect(Interval.AtLeast(band.Settings.Low)) };
            band = band with
            {
                States = band.States.Intersect(
                    headFunction.States(turbine.Dependence, box.Volume, running.TailraceFlows(headFunction.Reservoir))
                ),
            };
            if (
                !band.States.IsEmpty
                && new BandPolygon(band, band.States, precision) is { Domain.IsEmpty: false } polygon
            )
                Bands.Add((band with { Settings = polygon.Domain }, new(polygon, known)));
        }

        foreach (var (table, known) in ceilings)
        {
            if (PowerCloud.Of(table, box) is { } cloud)
                Ceilings.Add(new(table, cloud, known.Any() ? [.. known] : [FirstPlane(table, cloud)]));
            else
                IsEmpty = true;
        }
    }

    /// <summary>
    /// A cell that shares the enclosures of one whose box holds its own. Its lines and planes are its own.
    /// </summary>
    /// <param name="wider">That cell.</param>
    /// <param name="box">Its ranges.</param>
    /// <param name="earlier">The cell of the same period that it narrows, whose lines and planes still hold.</param>
    public Cell(Cell wider, Box box, Cell? earlier)
    {
        Box = box;
        IsEmpty = wider.IsEmpty;
        IsUncut = true;
        foreach (var (band, outline) in wider.Bands)
        {
            var known = earlier?.Bands.Find(other => IsSameBand(other.Band, band)).Outline;
            Bands.Add((band, new(outline.Envelope, known)));
        }

        foreach (var ceiling in wider.Ceilings)
        {
            var known = earlier?.Ceilings.Find(other => other.Table == ceiling.Table) ?? ceiling;
            Ceilings.Add(ceiling with { Planes = [.. known.Planes] });
        }
    }

    /// <summary>Whether it is the only cell of its period, with each of the reservoir's bands in one piece.</summary>
    public bool IsUncut { get; }

    public Box Box { get; }

    /// <summary>Whether the box is proven to hold no operating point.</summary>
    public bool IsEmpty { get; }

    /// <summary>
    /// The bands in which a unit may run here, each with the outline of one unit's setting and output.
    /// </summary>
    public List<(Band Band, Outline Outline)> Bands { get; } = [];

    public List<Ceiling> Ceilings { get; } = [];

    // Only a discharge curve can have two bands between the same limits on power.
    private static bool IsSameBand(Band a, Band b) =>
        a.Turbine == b.Turbine
        && a.PowerLimits == b.PowerLimits
        && (!a.Turbine.IsSetByPower || a.Settings == b.Settings);

    private Plane FirstPlane(PowerTable table, PointCloud cloud)
    {
        var mode = table.Modes[table.Modes.Length / 2];
        return cloud.Above([
            mode.Count,
            (mode.Flows[0] + mode.Flows[^1]) / 2,
            Box.Volume.Middle,
            table.OtherFlows(Box).Low,
        ]);
    }
}

/// <summary>The planes found so far above the total power of a table's turbines.</summary>
internal sealed record Ceiling(PowerTable Table, PointCloud Cloud, List<Plane> Planes);

/// <summary>The lines found so far around a curve or a polygon.</summary>
/// <param name="envelope">The curve or polygon.</param>
/// <param name="known">The outline of something that contains it.</param>
internal sealed class Outline(IEnvelope envelope, Outline? known = null)
{
    public IEnvelope Envelope => envelope;

    public List<StraightLine> Above { get; } = [.. known?.Above ?? []];

    public List<StraightLine> Below { get; } = [.. known?.Below ?? []];
}
