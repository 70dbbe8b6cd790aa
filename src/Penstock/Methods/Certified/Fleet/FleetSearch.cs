using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// Schedules a system without rivers by prices. The column generation's value is the bound. A dive then fixes the units
/// that the
/// master splits, some at a time, and further dives start from the best schedule with a part of it set free.
/// </summary>
/// <param name="problem">A case that it <see cref="Suits"/>.</param>
/// <param name="options">The gap sets how far each column generation goes.</param>
/// <param name="prove">Told of each better bound.</param>
/// <param name="found">Told of each better commitment.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class FleetSearch(
    Problem problem,
    SolveOptions options,
    Action<double> prove,
    Action<Dispatch> found,
    CancellationToken cancellation
)
{
    // In units × periods. A smaller fleet is quickly searched whole.
    private const int LeastSize = 400;

    private const int StepsBetweenRoundUps = 4;
    private const int MaxFailedRoundUps = 4;

    private readonly ColumnGeneration generation = new(problem, options, cancellation);
    private readonly Random random = new(options.Seed);
    private readonly double gap = Math.Clamp(options.Gap, 1e-5, 1e-2);
    private (Snapshot Snapshot, bool[][] On, double Cost)? best;

    private PricingProblem[] PricingProblems => generation.PricingProblems;

    // A smaller saving is not worth a dive.
    private double Cutoff => best is { Cost: var cost } ? cost - 0.02 * gap * Math.Abs(cost) : double.PositiveInfinity;

    // Dives in a row that may gain nothing. A small fleet is soon better left to branching, and a large one has no
    // other hope.
    private int MaxFailedDives =>
        best is null ? 3
        : problem.IsLarge && options.TimeLimit is not null ? int.MaxValue
        : Math.Min(24, problem.Size / 150);

    /// <summary>
    /// Whether only demand, lines and reserve tie the units together, and there are enough of them for prices to say
    /// much.
    /// </summary>
    public static bool Suits(Problem problem) =>
        problem.Size > LeastSize
        && FleetSupport.Known.Covers(problem.Case)
        && problem.Fuels.All(fuel => fuel.Unit.MaxMW < Reserve.UnlimitedMW)
        && !problem.IndexedCase.Soft.Any(soft => soft.Key.Quantity == Quantity.UnitHeadroom);

    public void Run(Func<bool> isEnough)
    {
        // Without reservoirs the future cost is a constant, which column generation leaves out.
        var future = problem.IndexedCase.FutureCostAtStart;
        if (generation.Converge(0.01 * gap, double.PositiveInfinity, value => prove(value + future)) is not { } cost)
            return;
        var (root, bound) = (generation.Save(), generation.Value);
        Dive(cost, isRandom: false, enough: bound + 0.2 * gap * Math.Abs(bound));
        for (var (turn, failures, known) = (0, 0, double.PositiveInfinity); ; turn++)
        {
            failures = best?.Cost < known ? 0 : failures + 1;
            if (failures == 0 && best is var (snapshot, on, lower))
            {
                found(Dispatch(snapshot, on));
                known = lower;
            }

            if (isEnough() || failures > MaxFailedDives)
                return;
            Unfix(root, inWindow: turn % 2 == 0);
            Dive(Converge(), isRandom: true, enough: double.NegativeInfinity);
        }
    }

    private double? Converge() => generation.Converge(0.05 * gap, Cutoff);

    // Fixes the best schedule but for a stretch of time, or but for most units.
    private void Unfix(Snapshot root, bool inWindow)
    {
        generation.Restore(root);
        if (best is not var (snapshot, on, _))
            return;
        var length = (int)Math.Ceiling(problem.Periods * (0.2 + 0.4 * random.NextDouble()));
        var from = random.Next(-length / 2, problem.Periods - length / 2);
        foreach (var (i, pricing) in PricingProblems.Index())
        {
            // Unless some units that the root runs otherwise are held, the dive would only repeat the first.
            var isFree =
                random.NextDouble()
                < (pricing.IsSplit || !pricing.Heaviest.On.AsSpan().SequenceEqual(on[i]) ? 0.5 : 0.8);
            pricing.Fix(t => (inWindow ? t >= from && t < from + length : isFree) ? null : on[i][t]);
            pricing.Recall(snapshot.States[i]);
        }
    }

    // Large units first, since small ones can make up for them.
    private void Dive(double? cost, bool isRandom, double enough)
    {
        for (var (step, failedRoundUps) = (1, 0); cost < Cutoff && !(best?.Cost <= enough); step++)
        {
            var split = PricingProblems
                .Where(pricing => pricing.IsSplit)
                .OrderByDescending(pricing => pricing.Fuel.PowerMW.High * (isRandom ? 1 + random.NextDouble() : 1))
                .ToList();
            if (split.Count == 0)
            {
                Keep(cost.Value);
                return;
            }

            if (step % StepsBetweenRoundUps == 0)
                failedRoundUps = RoundUpAll() ? 0 : failedRoundUps + 1;
            if (failedRoundUps >= MaxFailedRoundUps && best is not null)
                return;
            foreach (var pricing in split.Take((split.Count + 3) / 4))
            {
                var on = isRandom ? Draw(pricing).On : pricing.HeaviestCommitment;
                pricing.Fix(t => on[t]);
            }

            cost = Converge();
        }
    }

    private UnitColumn Draw(PricingProblem pricing)
    {
        var left = random.NextDouble();
        return pricing.Columns.Find(column => (left -= column.Weight) < 0) ?? pricing.Heaviest;
    }

    // Rounding the marginal unit down only makes the next one marginal. So try starting every unit that is partly on,
    // with all others held.
    private bool RoundUpAll()
    {
        var (snapshot, before) = (generation.Save(), Cutoff);
        foreach (var pricing in PricingProblems)
        {
            var on = pricing.Heaviest.On;
            if (pricing.IsSplit)
                pricing.RoundUp(generation.Centre);
            else
                pricing.Fix(t => on[t]);
        }

        if (Converge() is { } cost)
            Keep(cost);
        generation.Restore(snapshot);
        return Cutoff < before;
    }

    private void Keep(double cost)
    {
        if (cost < Cutoff)
            best = (generation.Save(), Array.ConvertAll(PricingProblems, pricing => pricing.Heaviest.On), cost);
    }

    private Dispatch Dispatch(Snapshot snapshot, bool[][] on) =>
        new()
        {
            ThermalOn = on,
            ThermalMW =
            [
                .. snapshot.States.Select(state =>
                    problem.EachPeriod(t => state.Columns.Sum(column => column.Weight * column.PowerMW[t]))
                ),
            ],
            Hydro = [],
            Volume = [],
            Spill = [],
            Waterway = [],
            RenewableMW = [],
            ShortageMW = [],
            LineMW = [],
            MonitoredLines = generation.MonitoredLines,
        };
}
