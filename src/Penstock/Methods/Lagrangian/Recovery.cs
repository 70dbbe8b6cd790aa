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
/// x = argmin own cost + λ·x + ½·ρ·k·(x − z)²     each subproblem alone, with integer numbers of units
/// z = argmin (c − λ)·z + ½·ρ·k·(x − z)²          subject to the linear subproblems' rows
/// λ = λ + ρ·k·(x − z)
/// </code>
/// It starts from the dual's multipliers and from the master's convex combination. The penalty ρ grows until x and z
/// agree. Each subproblem's penalty parameter k has a random factor, which breaks the symmetry of identical units:
/// otherwise they would all switch on and off together.
/// </remarks>
internal sealed class Recovery
{
    // Beyond this many combinations a plant is searched locally.
    private const int MaxEnumerated = 32;

    // The rows A·z = b are held by a penalty this many times the duplicates', so that they are nearly exact.
    private const double RowPenaltyFactor = 1e4;

    // The projection is solved to this share of the typical cost, far below any gap asked for.
    private const double ProjectionTolerance = 1e-7;

    private readonly Decomposition parts;
    private readonly ParallelOptions parallel;
    private readonly PlantSubproblem[][] plants;
    private readonly Subproblem[] subproblems;

    // By column: λ, k and x.
    private readonly double[] multipliers;
    private readonly double[] penaltyParameters;
    private readonly double[] solutions;
    private Coupling coupling;
    private ConvexCombinationQp projection;
    private double[] rowPrices;
    private double[] duplicateValues;

    public Recovery(Decomposition parts, DualAscent dual, Random random, ParallelOptions parallel)
    {
        // An earlier attempt may have added rows for lines.
        this.parts = parts;
        this.parallel = parallel;
        coupling = new(parts);
        rowPrices = [.. dual.RowPrices];
        duplicateValues = dual.ConvexCombination();
        Array.Resize(ref rowPrices, coupling.Metric.Length);
        multipliers = new double[duplicateValues.Length];
        penaltyParameters = new double[duplicateValues.Length];
        solutions = new double[duplicateValues.Length];

        // Strategy D2 relaxes a plant's forbidden zones, but a schedule must respect them. So the plant's subproblem
        // gets them back here, with the duplicated count and the multiplier that the zone's subproblem had.
        var zones = parts.Zones.ToLookup(zone => zone.Plant);
        plants =
        [
            .. parts.Plants.Select(periods =>
                periods
                    .Select(plant =>
                    {
                        DuplicatedVariable[] duplicates = [.. plant.Duplicates];
                        foreach (var (choice, _, group) in zones[plant])
                        {
                            duplicates[PlantPeriod.Count(group)] = choice.Duplicates[1];
                            multipliers[duplicates[PlantPeriod.Power(group)].Column] = coupling.ReducedCost(
                                choice.Duplicates[0].Column,
                                rowPrices
                            );
                        }

                        return new PlantSubproblem(
                            plant.PlantPeriod.WithReserve(),
                            plant.PlantPeriod.House.CombinationCount <= MaxEnumerated
                                ? plant.PlantPeriod.House.Enumerated
                                : null,
                            duplicates
                        );
                    })
                    .ToArray()
            ),
        ];
        subproblems = [.. parts.Thermal, .. plants.SelectMany(periods => periods)];
        foreach (var subproblem in subproblems)
        {
            var factor = Math.Exp(random.NextDouble() - 0.5);
            foreach (var duplicate in subproblem.Duplicates.Where(duplicate => duplicate.Exists))
            {
                multipliers[duplicate.Column] += coupling.ReducedCost(duplicate.Column, rowPrices);
                penaltyParameters[duplicate.Column] =
                    coupling.Columns[duplicate.Column].Entries.Count > 0
                        ? factor * duplicate.PenaltyParameter * duplicate.Unit * duplicate.Unit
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
            var subproblem = subproblems[k];
            var duplicates = subproblems[k].Duplicates;
            for (var j = 0; j < duplicates.Length; j++)
            {
                var (column, unit, _, _) = duplicates[j];
                subproblem.Terms[j] = duplicates[j].Exists
                    ? new(
                        multipliers[column] / unit,
                        penalty * penaltyParameters[column] / (unit * unit),
                        duplicates[j].At(duplicateValues)
                    )
                    : default;
            }

            subproblem.Solve();
            for (var j = 0; j < duplicates.Length; j++)
            {
                if (duplicates[j].Exists)
                    solutions[duplicates[j].Column] = duplicates[j].ToColumn(subproblem.Point[j]);
            }
        });

        Project(penalty);
        while (parts.Lps.MonitorOverloadedLines(duplicateValues))
        {
            coupling = new(parts);
            Array.Resize(ref rowPrices, coupling.Metric.Length);
            projection = NewProjection();
            Project(penalty);
        }

        for (var j = 0; j < multipliers.Length; j++)
            multipliers[j] += penalty * penaltyParameters[j] * (solutions[j] - duplicateValues[j]);
    }

    /// <summary>
    /// The units as the subproblems run them, and the water as the rivers move it: a start for the polish.
    /// </summary>
    public Dispatch Commitment()
    {
        var problem = parts.Problem;
        var rivers = parts.Lps.Rivers;
        return new()
        {
            ThermalOn = [.. parts.Thermal.Select(unit => unit.On)],
            ThermalMW = [.. parts.Thermal.Select(unit => unit.PowerMW)],
            Hydro =
            [
                .. problem.HeadFunctions.Select(
                    (_, r) =>
                        problem.EachPeriod(t =>
                            plants.FirstOrDefault(periods => periods[t].PlantPeriod.House.Reservoir == r)?[t].Loadings()
                            ?? []
                        )
                ),
            ],
            Volume = [.. rivers.Volume.Select(volume => problem.EachPeriod(t => volume[t].At(duplicateValues)))],
            Spill =
            [
                .. rivers.Spill.Select(spill => problem.EachPeriod(t => Math.Max(0, spill[t].At(duplicateValues)))),
            ],
            Waterway = [],
            RenewableMW = [],
            ShortageMW = [],
            LineMW = [],
            MonitoredLines = parts.Lps.Grid.MonitoredLines,
        };
    }

    // Each column is a convex combination of the two ends of its range.
    private ConvexCombinationQp NewProjection()
    {
        int[][] supports = [.. coupling.Columns.Select((_, j) => coupling.Support([j]))];
        var fresh = new ConvexCombinationQp(coupling.Metric.Length, supports);
        foreach (var (j, column) in coupling.Columns.Index())
            fresh
                .Columns(j)
                .AddRange(
                    new WeightedColumn(coupling.Activity(supports[j], [j], [column.Range.Low])),
                    new WeightedColumn(coupling.Activity(supports[j], [j], [column.Range.High]))
                );
        return fresh;
    }

    private void Project(double penalty)
    {
        foreach (var (j, column) in coupling.Columns.Index())
        {
            var term =
                j < multipliers.Length
                    ? new AugmentedTerm(
                        coupling.ReducedCost(j, rowPrices) - multipliers[j],
                        penalty * penaltyParameters[j],
                        solutions[j]
                    )
                    : new(coupling.ReducedCost(j, rowPrices));
            var upper = projection.Columns(j)[1];
            upper.Cost = term.SlopeAt(column.Range.Low) * column.Range.Width;
            upper.Curvature = term.PenaltyParameter * column.Range.Width * column.Range.Width;
        }

        projection.Solve(
            coupling.MinusRight,
            [.. coupling.Metric.Select(value => RowPenaltyFactor * penalty * value)],
            ProjectionTolerance * parts.TypicalCost,
            0,
            parallel.CancellationToken
        );
        Dense.AddScaled(rowPrices, 1, projection.Step);
        duplicateValues =
        [
            .. coupling.Columns.Select(
                (column, j) => column.Range.Low + column.Range.Width * projection.Columns(j)[1].Weight
            ),
        ];
    }
}
