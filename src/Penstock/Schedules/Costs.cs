namespace Penstock.Schedules;

/// <summary>What a schedule costs, in the case's currency.</summary>
public sealed record Costs
{
    /// <summary>The thermal units' cost while on, and what the fuel contracts charge.</summary>
    public double Fuel { get; init; }

    /// <summary>Starts and stops of thermal and hydro units.</summary>
    public double Switching { get; init; }

    /// <summary>The hydro units' cost while on.</summary>
    public double HydroRunning { get; init; }

    /// <summary>The cost of demand left unserved.</summary>
    public double Shortage { get; init; }

    /// <summary>What is paid for power bought on markets.</summary>
    public double Purchases { get; init; }

    /// <summary>What power sold on markets earns.</summary>
    public double Sales { get; init; }

    /// <summary>What is paid for purchases, less what sales earn.</summary>
    public double Market => Purchases - Sales;

    /// <summary>The cost of spill.</summary>
    public double Spill { get; init; }

    /// <summary>The cost of what batteries discharge.</summary>
    public double Battery { get; init; }

    /// <summary>The penalties for breaching soft limits.</summary>
    public double Penalty { get; init; }

    /// <summary>The future cost at the final volumes.</summary>
    public double Future { get; init; }

    /// <summary>The future cost at the initial volumes.</summary>
    public double FutureAtStart { get; init; }

    /// <summary>Everything paid within the horizon.</summary>
    public double Operating => Fuel + Switching + HydroRunning + Shortage + Market + Spill + Battery + Penalty;

    /// <summary>The operating cost plus the future cost.</summary>
    public double Total => Operating + Future;

    /// <summary>Sales less everything paid within the horizon.</summary>
    public double Profit => 0 - Operating;

    /// <summary>
    /// The profit less the rise in the future cost: what the water that was used would have been worth.
    /// </summary>
    public double ProfitAfterWater => FutureAtStart - Total;

    // Rounding and tolerances are a share of the money that moves, however nearly its two directions cancel.
    internal double Turnover => Math.Max(GapScale, Math.Abs(Purchases) + Math.Abs(Sales));

    // A national future cost is thousands of times a day's fuel, so a gap on the raw total would call any schedule
    // optimal.
    internal double GapScale => GapScaleAbove(1);

    internal double GapScaleAbove(double least) =>
        Math.Max(least, Math.Max(Math.Abs(Operating), Math.Abs(Total - FutureAtStart)));

    /// <summary>(total − bound) ÷ max(|operating|, |total − future cost at the initial volumes|, 1).</summary>
    public double GapTo(double bound) => (Total - bound) / GapScale;
}
