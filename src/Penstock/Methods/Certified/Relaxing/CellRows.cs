using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// One cell in the relaxation. Where a reservoir has several in a period, all quantities of those not chosen are zero.
/// </summary>
internal sealed class CellRows
{
    // In the solver's unit: ten times its tolerance.
    private const double Noise = 1e-6;

    // A cell with less weight than the solver's tolerance has no point to speak of.
    private const double LeastChosen = 1e-7;

    private readonly LinearProgram program;
    private readonly double leastMW;
    private readonly List<(Ceiling Ceiling, Linear[] Point, Linear PowerMW)> ceilings = [];

    public CellRows(
        Problem problem,
        SystemModel system,
        (int Reservoir, int Period) site,
        Cell cell,
        Linear chosen,
        Linear volume,
        Linear spill
    )
    {
        program = system.Program;
        Cell = cell;
        Chosen = chosen;
        Volume = volume;
        Spill = spill;
        var period = site.Period;
        var flowUnit = problem.Scaling.Flow(site.Reservoir);
        leastMW = Noise * problem.TurbinesAt[site.Reservoir].Select(problem.Scaling.Power).DefaultIfEmpty().Max();
        List<(Turbine Turbine, Linear Count, Linear Flow, Linear PowerMW)> units = [];
        foreach (var bands in cell.Bands.GroupBy(entry => entry.Band.Turbine))
        {
            var turbine = bands.Key;
            foreach (var (band, outline) in bands)
            {
                var count = program.Integer(
                    chosen.IsConstant && bands.Count() == 1 ? turbine.Running[period].Least : 0,
                    turbine.Running[period].Most
                );
                var sums = OutlineRows.Around(
                    program,
                    outline,
                    count,
                    problem.Scaling.Setting(turbine),
                    problem.Scaling.Output(turbine)
                );
                Bands.Add((band, sums));
                units.Add(turbine.IsSetByPower ? (turbine, count, sums.Y, sums.X) : (turbine, count, sums.X, sums.Y));
                system.Plants.AddUnits(turbine, period, count, units[^1].Flow, units[^1].PowerMW);
                system.Plants.Derate(turbine, period, count, units[^1].PowerMW);
            }

            if (!chosen.IsConstant)
                program.AtMost(
                    Linear.Sum(units.Where(unit => unit.Turbine == turbine).Select(unit => unit.Count)),
                    turbine.Running[period].Most * chosen
                );
        }

        Turbined = Linear.Sum(units.Select(unit => unit.Flow));
        if (!chosen.IsConstant)
        {
            program.AtMost(cell.Box.Turbined.Low * chosen, Turbined, flowUnit);
            program.AtMost(Turbined, cell.Box.Turbined.High * chosen, flowUnit);
        }

        foreach (var ceiling in cell.Ceilings)
        {
            var table = ceiling.Table;
            var own = units.Where(unit => unit.Turbine.Dependence == ceiling.Table.Dependence).ToList();
            var flow = Linear.Sum(own.Select(unit => unit.Flow));
            var other =
                table.Dependence != Dependence.Head
                    ? 0
                    : Turbined - flow + (table.HeadFunction.Reservoir.SpillRaisesTailrace ? spill : 0);
            ceilings.Add(
                (
                    ceiling,
                    [Linear.Sum(own.Select(unit => unit.Count)), flow, volume, other],
                    Linear.Sum(own.Select(unit => unit.PowerMW))
                )
            );

            foreach (var plane in ceiling.Planes)
                AddRow(ceilings[^1], plane);
        }
    }

    public Cell Cell { get; }

    public Linear Chosen { get; }

    public Linear Volume { get; }

    public Linear Spill { get; }

    public Linear Turbined { get; }

    public List<(Band Band, OutlineRows Sums)> Bands { get; } = [];

    /// <summary>The planes that a solution crosses, each with the place of its ceiling. It changes nothing.</summary>
    public List<(int Ceiling, Plane Plane)> CrossedPlanes(double[] columns, double precision)
    {
        List<(int, Plane)> crossed = [];
        var chosen = Chosen.At(columns);
        Span<double> point = stackalloc double[PointCloud.Dimensions];
        for (var k = 0; k < ceilings.Count && chosen >= LeastChosen; k++)
        {
            var power = ceilings[k].PowerMW.At(columns);
            if (power < leastMW)
                continue;
            for (var d = 0; d < point.Length; d++)
                point[d] = ceilings[k].Point[d].At(columns) / chosen;

            var plane = ceilings[k].Ceiling.Cloud.Above(point);
            if (power - chosen * plane.At(point) > Math.Max(precision * power, leastMW))
                crossed.Add((k, plane));
        }

        return crossed;
    }

    /// <summary>Adds those planes, or without any the lines that the solution crosses, and says how many.</summary>
    public int Separate(List<(int Ceiling, Plane Plane)> crossed, double[] columns, double precision)
    {
        foreach (var (k, plane) in crossed)
        {
            ceilings[k].Ceiling.Planes.Add(plane);
            AddRow(ceilings[k], plane);
        }

        // A new plane mostly mends what a new line would.
        return crossed.Count > 0 || Chosen.At(columns) < LeastChosen
            ? crossed.Count
            : Bands.Count(band => band.Sums.Separate(columns, precision));
    }

    private void AddRow((Ceiling Ceiling, Linear[] Point, Linear PowerMW) entry, Plane plane)
    {
        var excess = new LinearSum();
        excess.Add(entry.PowerMW);
        excess.Add(Chosen, -plane.Intercept);
        for (var d = 0; d < entry.Point.Length; d++)
            excess.Add(entry.Point[d], -plane.Slopes[d]);
        program.Within(excess.Total, Interval.AtMost(0));
    }
}
