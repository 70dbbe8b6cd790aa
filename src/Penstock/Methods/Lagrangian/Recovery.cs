using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Lagrangian.Hydro;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// Primal recovery: an augmented Lagrangian draws the subproblems' solutions x and their duplicates z together.
/// </summary>
/// <remarks>
/// <code>
/// x = argmin own cost + λ·x + ½·ρ·k·(x − z)²     each subproblem alone, with whole units
/// z = argmin (c − λ)·z + ½·ρ·k·(x − z)²          subject to the linear subproblems' rows
/// λ = λ + ρ·k·(x − z)
/// </code>
/// It starts from the dual's multipliers and from the master's mixture. The penalty ρ grows until x and z agree.
/// Each subproblem's stiffness k has a random factor, or identical units would switch together for ever.
/// </remarks>
internal sealed class Recovery
{
    // Beyond this many combinations a plant is searched locally.
    private const int MaxEnumerated = 32;

    // The projection's rows are this much stiffer than the duplicates.
    private const double Firmness = 1e4;

    private readonly Decomposition parts;
    private readonly ParallelOptions parallel;
    private readonly PlantSubproblem[][] plants;
    private readonly Subproblem[] subproblems;

    // By column: λ, k and x.
    private readonly double[] multipliers;
    private readonly double[] stiffness;
    private readonly double[] solutions;
    private Coupling coupling;
    private MixingQp projection;
    private double[] rowPrices;
    private double[] duplicates;

    public Recovery(Decomposition parts, DualAscent dual, Random random, ParallelOptions parallel)
    {
        // An earlier attempt may have added rows for lines.
        (this.parts, this.parallel, coupling, rowPrices, duplicates) = (
            parts,
            parallel,
            new(parts),
            [.. dual.RowPrices],
            dual.Mixture()
        );
        Array.Resize(ref rowPrices, coupling.Metric.Length);
        (multipliers, stiffness, solutions) = (
            new double[duplicates.Length],
            new double[duplicates.Length],
            new double[duplicates.Length]
        );

        // A plant whose zones were relaxed takes them back, and with them their count and the price of their power.
        var zones = parts.Zones.ToLookup(zone => zone.Plant);
        plants =
        [
            .. parts.Plants.Select(periods =>
                periods
                    .Select(plant =>
                    {
                        Copy[] copies = [.. plant.Copies];
                        foreach (var (choice, _, group) in zones[plant])
                        {
                            copies[Site.Count(group)] = choice.Copies[1];
                            multipliers[copies[Site.Power(group)].Column] = coupling.ReducedCost(
                                choice.Copies[0].Column,
                                rowPrices
                            );
                        }

                        return new PlantSubproblem(
                            plant.Site.WithReserve(),
                            plant.Site.House.CombinationCount <= MaxEnumerated ? plant.Site.House.Enumerated : null,
                            copies
                        );
                    })
                    .ToArray()
            ),
        ];
        subproblems = [.. parts.Thermal, .. plants.SelectMany(periods => periods)];
        foreach (var subproblem in subproblems)
        {
            var factor = Math.Exp(random.NextDouble() - 0.5);
            foreach (var copy in subproblem.Copies.Where(copy => copy.Exists))
            {
                multipliers[copy.Column] += coupling.ReducedCost(copy.Column, rowPrices);
                stiffness[copy.Column] =
                    coupling.Columns[copy.Column].Entries.Count > 0
                        ? factor * copy.Stiffness * copy.Unit * copy.Unit
                        : 0;
            }
        }

        projection = NewProjection();
    }

    /// <summary>One round at this penalty.</summary>
    public void Step(double penalty)
    {
        Parallel.For(0, subproblems.Length, parallel, k =>
        {
            var (subproblem, copies) = (subproblems[k], subproblems[k].Copies);
            for (var j = 0; j < copies.Length; j++)
            {
                var (column, unit, _, _) = copies[j];
                subproblem.Charges[j] = copies[j].Exists
                    ? new(
                        multipliers[column] / unit,
                        penalty * stiffness[column] / (unit * unit),
                        copies[j].At(duplicates)
                    )
                    : default;
            }

            subproblem.Solve();
            for (var j = 0; j < copies.Length; j++)
            {
                if (copies[j].Exists)
                    solutions[copies[j].Column] = copies[j].ToColumn(subproblem.Point[j]);
            }
        });

        Project(penalty);
        while (parts.Lps.WatchOverloads(duplicates))
        {
            coupling = new(parts);
            Array.Resize(ref rowPrices, coupling.Metric.Length);
            projection = NewProjection();
            Project(penalty);
        }

        for (var j = 0; j < multipliers.Length; j++)
            multipliers[j] += penalty * stiffness[j] * (solutions[j] - duplicates[j]);
    }

    /// <summary>
    /// The units as the subproblems run them, and the water as the rivers move it: a start for the polish.
    /// </summary>
    public Dispatch Commitment()
    {
        var (problem, rivers) = (parts.Problem, parts.Lps.Rivers);
        return new()
        {
            ThermalOn = [.. parts.Thermal.Select(unit => unit.On)],
            ThermalMW = [.. parts.Thermal.Select(unit => unit.PowerMW)],
            Hydro =
            [
                .. problem.Dams.Select(
                    (_, r) =>
                        problem.EachPeriod(t =>
                            plants.FirstOrDefault(periods => periods[t].Site.House.Reservoir == r)?[t].Loadings() ?? []
                        )
                ),
            ],
            Volume = [.. rivers.Volume.Select(volume => problem.EachPeriod(t => volume[t].At(duplicates)))],
            Spill = [.. rivers.Spill.Select(spill => problem.EachPeriod(t => Math.Max(0, spill[t].At(duplicates))))],
            Waterway = [],
            RenewableMW = [],
            ShortageMW = [],
            LineMW = [],
            Watched = parts.Lps.Grid.Watched,
        };
    }

    // Each column is a mixture of the two ends of its range.
    private MixingQp NewProjection()
    {
        int[][] supports = [.. coupling.Columns.Select((_, j) => coupling.Support([j]))];
        var fresh = new MixingQp(coupling.Metric.Length, supports);
        foreach (var (j, column) in coupling.Columns.Index())
            fresh
                .Columns(j)
                .AddRange(
                    new MixedColumn(coupling.Activity(supports[j], [j], [column.Range.Low])),
                    new MixedColumn(coupling.Activity(supports[j], [j], [column.Range.High]))
                );
        return fresh;
    }

    private void Project(double penalty)
    {
        foreach (var (j, column) in coupling.Columns.Index())
        {
            var charge =
                j < multipliers.Length
                    ? new Charge(
                        coupling.ReducedCost(j, rowPrices) - multipliers[j],
                        penalty * stiffness[j],
                        solutions[j]
                    )
                    : new(coupling.ReducedCost(j, rowPrices));
            var upper = projection.Columns(j)[1];
            (upper.Cost, upper.Curvature) = (
                charge.SlopeAt(column.Range.Low) * column.Range.Width,
                charge.Stiffness * column.Range.Width * column.Range.Width
            );
        }

        projection.Solve(
            coupling.MinusRight,
            [.. coupling.Metric.Select(value => Firmness * penalty * value)],
            1e-7 * parts.Worth,
            0,
            parallel.CancellationToken
        );
        Dense.AddScaled(rowPrices, 1, projection.Step);
        duplicates =
        [
            .. coupling.Columns.Select(
                (column, j) => column.Range.Low + column.Range.Width * projection.Columns(j)[1].Weight
            ),
        ];
    }
}
