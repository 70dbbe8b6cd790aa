using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// Column generation with a box around the prices (Marsten's boxstep): the master sets prices, the units answer with
/// columns, until neither can gain.
/// </summary>
internal sealed class ColumnGeneration
{
    private const int MostRounds = 400;

    // The half-width of the box, as a fraction of a typical price.
    private const double FirstMargin = 0.1;

    private readonly Problem problem;
    private readonly MasterProblem master;
    private readonly ParallelOptions threads;
    private readonly double typicalPrice;
    private double margin = double.PositiveInfinity;

    public ColumnGeneration(Problem problem, SolveOptions options, CancellationToken cancellation)
    {
        var busOf = Array.ConvertAll(problem.Fuels, fuel => problem.IndexedCase.BusAt(fuel.Unit.Bus));
        int[] buses = [.. busOf.Distinct()];
        PricingProblems =
        [
            .. problem.Fuels.Select(
                (fuel, i) =>
                    new PricingProblem(
                        problem,
                        fuel,
                        Array.IndexOf(buses, busOf[i]),
                        Math.Clamp(options.Gap / 50, 1e-5, 1e-4)
                    )
            ),
        ];
        this.problem = problem;
        master = new(problem, PricingProblems, buses, cancellation);
        threads = new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation };
        var prices = MeritOrderPrices();
        typicalPrice = Math.Max(1e-8 * problem.Scaling.TypicalPrice, prices.Average(Math.Abs));
        Centre = new(
            [.. buses.Select(_ => problem.EachPeriod(t => prices[t] * problem.IndexedCase.StepsH[t]))],
            new double[problem.Periods]
        );
    }

    public PricingProblem[] PricingProblems { get; }

    /// <summary>The best prices so far.</summary>
    public FleetPrices Centre { get; private set; }

    /// <summary>
    /// The Lagrangian at <see cref="Centre"/>. It is a bound on every schedule that keeps the units' fixed states.
    /// </summary>
    public double Value { get; private set; }

    public (int Line, int Period)[] MonitoredLines => master.MonitoredLines;

    /// <summary>Works until the columns meet demand at a cost within this fraction of <see cref="Value"/>.</summary>
    /// <param name="tolerance">The fraction.</param>
    /// <param name="mostCost">No dearer columns are of interest.</param>
    /// <param name="rose">Told of each better value.</param>
    /// <returns>That cost; null if they cannot meet it, or not cheaply enough.</returns>
    public double? Converge(double tolerance, double mostCost, Action<double>? rose = null)
    {
        Value = Price(Centre);
        margin = Math.Min(margin, FirstMargin * typicalPrice);
        if (double.IsFinite(Value))
            rose?.Invoke(Value);
        for (
            var round = 0;
            round < MostRounds
                && Value < mostCost
                && margin < 1e6 * typicalPrice
                && master.Solve(Centre, margin) is { } optimum;
            round++
        )
        {
            var promised = optimum.Cost - Value;
            var isBoxed = optimum.TradedMW > 1e-6 * problem.Scaling.SystemMW;
            var isClose = promised <= tolerance * Math.Max(problem.Scaling.LeastGapScale, Math.Abs(optimum.Cost));
            if (isClose && !isBoxed)
                return optimum.Cost;
            var gained = Price(optimum.Prices) - Value;
            if (gained > 0)
            {
                (Centre, Value) = (optimum.Prices, Value + gained);
                rose?.Invoke(Value);
            }

            margin *=
                isClose ? 3
                : gained > 0.5 * promised && isBoxed ? 2
                : gained < 0 ? 0.7
                : 1;
        }

        return null;
    }

    public Snapshot Save() => new(Centre, Array.ConvertAll(PricingProblems, pricing => pricing.Save()));

    public void Restore(Snapshot snapshot)
    {
        Centre = snapshot.Centre;
        foreach (var (pricing, state) in PricingProblems.Zip(snapshot.States))
            pricing.Restore(state);
    }

    // L(prices) = Σ each unit's least net cost + the grid's least cost. The margin covers the rounding of these sums.
    private double Price(FleetPrices prices)
    {
        var least = new double[PricingProblems.Length];
        Parallel.For(0, least.Length, threads, i => least[i] = PricingProblems[i].Price(prices));
        return least.Contains(double.PositiveInfinity)
            ? double.PositiveInfinity
            : least.Sum(cost => cost - 1e-9 * Math.Abs(cost)) + master.GridBound(prices);
    }

    // The mean cost at full load of the last unit needed [per MWh].
    private double[] MeritOrderPrices()
    {
        var order = problem
            .Fuels.Where(fuel => fuel.PowerMW.High > 0)
            .Select(fuel =>
                (Price: fuel.Unit.Cost.PerHour(fuel.PowerMW.High) / fuel.PowerMW.High, MW: fuel.PowerMW.High)
            )
            .Order()
            .ToArray();
        return problem.EachPeriod(t =>
        {
            var wanted =
                problem.Case.Buses.Sum(bus => problem.Case.RequiredSupplyMW(bus, t))
                + problem.Case.ReserveMW[t]
                - problem.Case.Renewables.Sum(unit => unit.AvailableMW[t]);
            return order.SkipWhile((unit, k) => (wanted -= unit.MW) > 0 && k < order.Length - 1).FirstOrDefault().Price;
        });
    }
}

/// <summary>The column generation at one moment.</summary>
internal sealed record Snapshot(FleetPrices Centre, PricingState[] States);
