using Penstock.Methods.Certified.Modelling;
using Penstock.Methods.Thermal;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// A thermal unit that answers prices with its best column, and keeps the columns that the master has lately used.
/// </summary>
internal sealed class PricingProblem
{
    private const double Share = 1e-7;

    private readonly UnitProgram program;
    private readonly double[] gridMW;
    private readonly double[] fuelCosts;
    private readonly double[] stepsH;
    private readonly bool hasReserve;
    private int generated;

    public PricingProblem(Problem problem, FuelCurve fuel, int place, double precision)
    {
        // Corners that hardly bend are left out, and the cost is lowered by more than that can have raised it.
        var floor = new FuelFloor(fuel, precision);
        var corners = Enumerable
            .Range(0, floor.Costs.Length)
            .Where(k =>
                k == 0 || k == floor.Costs.Length - 1 || Math.Abs(Slope(k) - Slope(k + 1)) > 1e-9 * Math.Abs(Slope(k))
            )
            .ToArray();
        double Slope(int k) => (floor.Costs[k] - floor.Costs[k - 1]) / (floor.PowersMW[k] - floor.PowersMW[k - 1]);
        gridMW = [.. corners.Select(k => floor.PowersMW[k])];
        fuelCosts = [.. corners.Select(k => floor.Costs[k] - 1e-8 * floor.Costs.Max(Math.Abs))];
        stepsH = problem.IndexedCase.StepsH;
        program = new(fuel, gridMW, stepsH);
        Place = place;
        Fuel = fuel;
        hasReserve = problem.IndexedCase.Stated.ReserveMW.Any(mw => mw > 0);
    }

    public FuelCurve Fuel { get; }

    /// <summary>The row of <see cref="FleetPrices.Power"/> that it is paid by.</summary>
    public int Place { get; }

    public List<UnitColumn> Columns { get; } = [];

    public UnitColumn Heaviest => Columns.MaxBy(column => column.Weight)!;

    /// <summary>Whether the master mixes columns that differ in when the unit runs.</summary>
    public bool IsSplit =>
        Columns.Count > 1
        && Heaviest.On is var on
        && Columns.Exists(column => column.Weight > Share && !column.On.AsSpan().SequenceEqual(on));

    /// <summary>The periods on to which the master gives the most weight.</summary>
    public bool[] HeaviestCommitment =>
        Columns
            .MaxBy(column =>
                Columns.Where(other => other.On.AsSpan().SequenceEqual(column.On)).Sum(other => other.Weight)
            )!
            .On;

    /// <summary>Adds the best column at these prices, if it is better than those already there.</summary>
    /// <returns>The least net cost of any column; infinite if there is none.</returns>
    public double Price(FleetPrices prices)
    {
        var (power, reserve) = (prices.Power[Place], prices.Reserve);
        for (var t = 0; t < stepsH.Length; t++)
        {
            // headroom = reach − power
            program.ReachPrice[t] = reserve[t];
            for (var k = 0; k < gridMW.Length; k++)
                program.PeriodCosts[t][k] = stepsH[t] * fuelCosts[k] + (reserve[t] - power[t]) * gridMW[k];
        }

        var least = program.Solve();
        if (
            double.IsInfinity(least)
            || Columns.Exists(column => column.NetCost(power, reserve) <= least + 1e-9 * Math.Abs(least))
        )
            return least;
        var free = new UnitColumn(
            generated++,
            [.. program.On],
            [.. program.PowerMW],
            hasReserve ? [.. program.ReachMW.Zip(program.PowerMW, (reach, mw) => reach - mw)] : [],
            0
        );
        Columns.Add(free with { Cost = least - free.NetCost(power, reserve) });
        return least;
    }

    /// <summary>
    /// Fixes its state in the periods that have one, frees it in the others, and drops the columns that do not fit.
    /// </summary>
    public void Fix(Func<int, bool?> on)
    {
        for (var t = 0; t < stepsH.Length; t++)
            program.FixedOn[t] = on(t);
        Columns.RemoveAll(column => !Fits(column));
    }

    /// <summary>
    /// Fixes it to run at least where a column with a share does, and at these prices nowhere else that it need not.
    /// </summary>
    public void RoundUp(FleetPrices prices)
    {
        var used = Columns.FindAll(column => column.Weight > Share);
        Fix(t => used.Exists(column => column.On[t]) ? true : program.FixedOn[t]);
        if (double.IsFinite(Price(prices)))
            Fix(t => program.On[t]);
    }

    public PricingState Save() => new([.. Columns.Select(column => column with { })], [.. program.FixedOn]);

    public void Restore(PricingState state)
    {
        Columns.Clear();
        state.FixedOn.CopyTo(program.FixedOn, 0);
        Recall(state);
    }

    /// <summary>Takes up earlier columns again, as far as they fit.</summary>
    public void Recall(PricingState state) =>
        Columns.AddRange([
            .. state
                .Columns.Where(column => Fits(column) && !Columns.Exists(known => known.Number == column.Number))
                .Select(column => column with { }),
        ]);

    private bool Fits(UnitColumn column)
    {
        for (var t = 0; t < stepsH.Length; t++)
        {
            if (program.FixedOn[t] == !column.On[t])
                return false;
        }

        return true;
    }
}

/// <summary>A pricing problem's columns and fixed states at one moment.</summary>
internal sealed record PricingState(UnitColumn[] Columns, bool?[] FixedOn);
