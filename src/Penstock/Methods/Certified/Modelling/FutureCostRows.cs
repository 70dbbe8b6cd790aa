using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>The cost beyond the horizon: the largest cut, less Σ final_water_value × water left.</summary>
internal sealed class FutureCostRows
{
    private readonly Problem problem;
    private readonly LinearProgram program;
    private readonly List<(Row? Row, (int Reservoir, double Value)[] Slopes)> cutRows = [];

    /// <param name="model">Where the rows go.</param>
    /// <param name="finalVolumes">By reservoir.</param>
    /// <param name="flows">By reach and period.</param>
    public FutureCostRows(Formulation model, Linear[] finalVolumes, Linear[][] flows)
    {
        problem = model.Problem;
        program = model.Program;
        Left = finalVolumes;
        if (model.IsElastic)
            return;
        var leftRanges = problem.Ranges.Volume.Select(volume => volume[^1]).ToArray();
        if (problem.Case.CountsWaterOnItsWay)
            AddWaterOnItsWay(flows, leftRanges);
        foreach (var (reservoir, water) in problem.Case.Reservoirs.Zip(Left))
            program.AddCost(water, -reservoir.FinalWaterValue);
        AddCuts(leftRanges);
    }

    /// <summary>By reservoir: the water that counts.</summary>
    public Linear[] Left { get; }

    /// <summary>How the future cost changes with the water left in a reservoir.</summary>
    public double Slope(int reservoir, double[] duals) =>
        -problem.Case.Reservoirs[reservoir].FinalWaterValue
        + cutRows.Sum(cut =>
            (-cut.Row?.Dual(duals) ?? 1)
            * cut.Slopes.Where(slope => slope.Reservoir == reservoir).Sum(slope => slope.Value)
        );

    public double CostAt(double[] columns) =>
        problem.IndexedCase.FutureCost([.. Left.Select(water => water.At(columns))]);

    // A column for each reach keeps the cuts short. Its limits are wider than the rivers can reach, so that they never
    // set a price.
    private void AddWaterOnItsWay(Linear[][] flows, Interval[] leftRanges)
    {
        var indexedCase = problem.IndexedCase;
        var ranges = problem.Ranges.OnReaches(problem.IndexedCase);
        foreach (var (j, reach) in indexedCase.Reaches.Index())
        {
            if (reach is not { To: { } to, Delay.Unarrived.IsEmpty: false })
                continue;
            var water = new LinearSum();
            var past = indexedCase.VolumePerFlowHour * reach.Delay.UnarrivedFromThePast;
            var range = default(Interval);
            foreach (var (source, hours) in reach.Delay.Unarrived)
            {
                water.Add(flows[j][source], indexedCase.VolumePerFlowHour * hours);
                range += indexedCase.VolumePerFlowHour * hours * ranges[j][source];
            }

            program.Label("on_its_way", $"{j + 1}");
            var unit = problem.Scaling.Volume(reach.From);
            var onItsWay = program.Continuous(range.Widened(range.Width + unit), unit);
            program.Equal(onItsWay, water.Total, unit);
            Left[to] += onItsWay + past;
            leftRanges[to] += range + past;
        }
    }

    // future ≥ constant + Σ slope·water left, for each cut
    private void AddCuts(Interval[] leftRanges)
    {
        var indexedCase = problem.IndexedCase;
        var cuts = problem
            .Case.FutureCostCuts.Select(cut =>
                (
                    Cut: cut,
                    Slopes: cut.Slopes.Select(slope => (Reservoir: indexedCase.ReservoirAt(slope.Key), slope.Value))
                        .Order()
                        .ToArray()
                )
            )
            .Select(cut =>
                (
                    cut.Slopes,
                    Value: Linear.Sum(cut.Slopes.Select(slope => slope.Value * Left[slope.Reservoir]))
                        + cut.Cut.Constant,
                    Range: cut.Slopes.Aggregate(default(Interval), (sum, slope) =>
                        sum + slope.Value * leftRanges[slope.Reservoir]
                    ) + cut.Cut.Constant
                )
            )
            .ToList();
        if (cuts.Count == 0)
            return;

        // A cut that is below another wherever the rivers can go never counts.
        var range = new Interval(cuts.Max(cut => cut.Range.Low), cuts.Max(cut => cut.Range.High));
        cuts.RemoveAll(cut => cut.Range.High < range.Low);
        if (cuts.Count == 1)
        {
            program.AddCost(cuts[0].Value);
            cutRows.Add((null, cuts[0].Slopes));
            return;
        }

        // Measured from its value at the initial volumes, which may be near 1e11.
        var weights = cuts.SelectMany(cut => cut.Value.Terms.ToArray())
            .Select(term => Math.Abs(term.Weight))
            .Where(weight => weight > 0)
            .Order()
            .ToArray();
        var unit = weights.Length > 0 ? weights[weights.Length / 2] : 1;
        program.Label("future");
        var future = program.Continuous(
            range.Widened(range.Width + unit),
            unit,
            range.Clamp(cuts.Max(cut => cut.Value.Constant))
        );
        program.AddCost(future);
        foreach (var cut in cuts)
            cutRows.Add((program.Couple(program.AtMost(cut.Value, future, unit)), cut.Slopes));
    }
}
