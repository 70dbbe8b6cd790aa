using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Relaxing;

/// <summary>
/// Cuts a partition finer where a integer solution of its relaxation strays farthest from the physics.
/// </summary>
internal static class Refinement
{
    // Only strays of at least this fraction of the largest are worth new integer columns.
    private const double ShareOfWorst = 0.1;

    // In the solver's unit of power: a stray that may be its noise, and a cause that its tolerance would hide.
    private const double LeastStray = 1e-5;
    private const double LeastCause = 1e-7;

    /// <returns>Whether anything was cut.</returns>
    public static bool Refine(
        Problem problem,
        Partition partition,
        Relaxation relaxation,
        double[] columns,
        double precision,
        int most
    )
    {
        precision = relaxation.System.Sharpened(precision, columns);
        var fuel =
            from i in Enumerable.Range(0, problem.Fuels.Length)
            from t in Enumerable.Range(0, problem.Periods)
            from stretch in relaxation.Fuel[i][t]
            select FuelCut(partition.Stretches[i][t], stretch, columns, precision);
        var burns =
            from burn in relaxation.Burns
            let isExact = problem.Case.FuelContracts[problem.ContractOf[burn.Unit]].ExactAmount is not null
            select BurnCut(
                partition.Stretches[burn.Unit][burn.Period],
                burn.Stretch,
                burn.Rows,
                isExact,
                columns,
                precision
            );
        var hydro =
            from site in problem.Sites
            from cell in relaxation.Sites[site.Reservoir][site.Period]
            where cell.Chosen.At(columns) > 0.5
            select HydroCut(problem, partition, site, cell, columns, precision);
        var cuts = Worst(fuel).Concat(Worst(burns)).Concat(Worst(hydro)).ToList();
        foreach (var cut in cuts)
            cut.Make();
        var cutsLosses =
            relaxation.System.Losses is { } losses
            && partition.LossSecants?.Refine(relaxation.Program, losses, columns, precision) == true;
        return cuts.Count > 0 || cutsLosses;

        IEnumerable<Cut> Worst(IEnumerable<Cut?> all)
        {
            var sorted = all.OfType<Cut>().OrderByDescending(cut => cut.Stray).Take(most).ToList();
            return sorted.Where(cut => cut.Stray >= ShareOfWorst * sorted[0].Stray);
        }
    }

    private static bool IsPoint(Interval powersMW) => powersMW.Width <= 1e-6 * Math.Min(1, powersMW.High);

    // A cut near an end would leave the larger part much as it was.
    private static double Inside(Interval range, double x) => range.Widened(-0.1 * range.Width).Clamp(x);

    private static Cut? FuelCut(List<Outline> stretches, OutlineRows rows, double[] columns, double precision)
    {
        if (rows.Count.At(columns) < 0.5 || rows.Outline.Envelope is not PiecewiseCurve curve || IsPoint(curve.Domain))
            return null;
        var power = curve.Domain.Clamp(rows.X.At(columns));
        var stray = curve.At(power) - curve.Below(power).At(power);
        if (stray <= precision * Math.Abs(curve.At(power)))
            return null;
        var at =
            curve.Pieces.Length > 1
                ? curve.Pieces.Skip(1).Select(piece => piece.Over.Low).MinBy(joint => Math.Abs(joint - power))
                : Inside(curve.Domain, power);
        return new(stray, () => Split(stretches, rows.Outline, at));
    }

    // Fuel claimed but not burnt helps only to reach an exact amount.
    private static Cut? BurnCut(
        List<Outline> stretches,
        Outline stretch,
        OutlineRows rows,
        bool isExact,
        double[] columns,
        double precision
    )
    {
        if (rows.Count.At(columns) < 0.5 || rows.Outline.Envelope is not PiecewiseCurve curve || IsPoint(curve.Domain))
            return null;
        var power = curve.Domain.Clamp(rows.X.At(columns));
        var (fuel, claimed) = (curve.At(power), rows.Y.At(columns));
        var stray =
            claimed < fuel ? fuel - curve.Below(power).At(power)
            : isExact ? Math.Min(claimed, curve.Above(power).At(power)) - fuel
            : 0;
        return stray <= precision * fuel
            ? null
            : new(stray, () => Split(stretches, stretch, Inside(curve.Domain, power)));
    }

    // A stretch may already have been cut in this round, for its cost.
    private static void Split(List<Outline> stretches, Outline stretch, double at)
    {
        if (stretch.Envelope is PiecewiseCurve curve && stretches.Remove(stretch))
            stretches.AddRange(curve.SplitAt(at).Select(half => new Outline(half, stretch)));
    }

    // A stray has up to four causes: the bend of a band's curve, and the width of the cell in volume, spill and
    // turbined flow. The largest is cut.
    private static Cut? HydroCut(
        Problem problem,
        Partition partition,
        (int Reservoir, int Period) site,
        CellRows rows,
        double[] columns,
        double precision
    )
    {
        var (r, t) = site;
        var cell = rows.Cell;
        var box = rows.Cell.Box;
        var headFunction = problem.HeadFunctions[r];
        var volume = box.Volume.Clamp(rows.Volume.At(columns));
        var spill = box.Spill.Clamp(rows.Spill.At(columns));
        var turbined = box.Turbined.Clamp(rows.Turbined.At(columns));
        var strayMW = 0.0;
        var powerMW = 0.0;
        var byVolume = 0.0;
        var bySpill = 0.0;
        var byTurbined = 0.0;
        List<Cut> causes = [];
        foreach (var (band, sums) in rows.Bands)
        {
            var count = Math.Round(sums.Count.At(columns));
            var turbine = band.Turbine;
            if (count == 0)
                continue;
            var setting = band.Settings.Clamp(sums.X.At(columns) / count);
            var state = headFunction.State(turbine.Dependence, volume, turbined, spill);
            var perOutput = count * (turbine.IsSetByPower ? band.Powers.High / Math.Max(band.Flows.High, 1e-12) : 1);
            var output = turbine.Output.At(setting, state);
            var claim = sums.Y.At(columns) / count - output;
            strayMW +=
                perOutput
                * (turbine.IsSetByPower || turbine.CanRunAt(setting, state) ? Math.Abs(claim) : band.Powers.High);
            powerMW += count * band.Powers.High;

            var side = claim > 0 ? 1 : -1;
            var hull = new ConcaveChain(
                turbine
                    .Output.StepsAt(state, band.Settings, 16)
                    .Append(setting)
                    .Select(x => (x, side * turbine.Output.At(x, state)))
            );
            causes.Add(
                new(perOutput * (hull.At(setting) - side * output), () =>
                    partition.Split(r, t, cell, band, Inside(band.Settings, setting))
                )
            );

            var point = new Box(new(volume, volume), new(spill, spill), new(turbined, turbined), Interval.AtLeast(0));
            double Swing(Box along) =>
                perOutput
                * Math.Abs(turbine.Output.ByY.At(setting, state))
                * headFunction
                    .States(turbine.Dependence, along.Volume, along.TailraceFlows(headFunction.Reservoir))
                    .Width;
            byVolume += Swing(point with { Volume = box.Volume });
            bySpill += Swing(point with { Spill = box.Spill });
            byTurbined += Swing(
                point with
                {
                    Turbined = box.Turbined.Intersect(Interval.AtLeast(band.Settings.Low)).Including(turbined),
                }
            );
        }

        var unitMW = problem.Scaling.Power(powerMW);
        if (strayMW <= Math.Max(precision * powerMW, LeastStray * unitMW))
            return null;

        // Planes already follow the turbined flow from above, so its width matters less than its swing.
        causes.Add(new(byVolume / 4, () => Halve(box.Volume, volume, half => box with { Volume = half })));
        causes.Add(new(bySpill / 4, () => Halve(box.Spill, spill, half => box with { Spill = half })));
        causes.Add(new(byTurbined / 16, () => Halve(box.Turbined, turbined, half => box with { Turbined = half })));
        return causes.MaxBy(cause => cause.Stray) is { } largest && largest.Stray > LeastCause * unitMW
            ? largest with
            {
                Stray = strayMW,
            }
            : null;

        void Halve(Interval range, double x, Func<Interval, Box> part) =>
            partition.Split(
                r,
                t,
                cell,
                part(range with { High = Inside(range, x) }),
                part(range with { Low = Inside(range, x) })
            );
    }

    private sealed record Cut(double Stray, Action Make);
}
