using Penstock.Methods.Certified.Modelling;

namespace Penstock.Methods.Certified.Fleet;

/// <summary>
/// Column generation with a box around the prices (Marsten's boxstep): the master sets prices, the units answer with
/// plans, until neither can gain.
/// </summary>
internal sealed class Auction
{
    private const int MostRounds = 400;

    // The half-width of the box, as a fraction of a typical price.
    private const double FirstMargin = 0.1;

    private readonly Problem problem;
    private readonly Master master;
    private readonly ParallelOptions threads;
    private readonly double typicalPrice;
    private double margin = double.PositiveInfinity;

    public Auction(Problem problem, SolveOptions options, CancellationToken cancellation)
    {
        var busOf = Array.ConvertAll(problem.Fuels, fuel => problem.Topology.BusAt(fuel.Unit.Bus));
        int[] buses = [.. busOf.Distinct()];
        Bidders =
        [
            .. problem.Fuels.Select(
                (fuel, i) =>
                    new Bidder(problem, fuel, Array.IndexOf(buses, busOf[i]), Math.Clamp(options.Gap / 50, 1e-5, 1e-4))
            ),
        ];
        (this.problem, master, threads) = (
            problem,
            new(problem, Bidders, buses, cancellation),
            new() { MaxDegreeOfParallelism = options.Threads, CancellationToken = cancellation }
        );
        var prices = MeritOrderPrices();
        typicalPrice = Math.Max(1e-8 * problem.Scaling.TypicalPrice, prices.Average(Math.Abs));
        Centre = new(
            [.. buses.Select(_ => problem.EachPeriod(t => prices[t] * problem.Topology.StepsH[t]))],
            new double[problem.Periods]
        );
    }

    public Bidder[] Bidders { get; }

    /// <summary>The best prices so far.</summary>
    public FleetPrices Centre { get; private set; }

    /// <summary>
    /// The Lagrangian at <see cref="Centre"/>. It is a bound on every schedule that keeps the units' holds.
    /// </summary>
    public double Value { get; private set; }

    public (int Line, int Period)[] Watched => master.Watched;

    /// <summary>Works until the plans meet demand at a cost within this fraction of <see cref="Value"/>.</summary>
    /// <param name="tolerance">The fraction.</param>
    /// <param name="mostCost">No dearer plans are of interest.</param>
    /// <param name="rose">Told of each better value.</param>
    /// <returns>That cost; null if they cannot meet it, or not cheaply enough.</returns>
    public double? Clear(double tolerance, double mostCost, Action<double>? rose = null)
    {
        (Value, margin) = (Bid(Centre), Math.Min(margin, FirstMargin * typicalPrice));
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
            var (promised, isBoxed) = (optimum.Cost - Value, optimum.TradedMW > 1e-6 * problem.Scaling.SystemMW);
            var isClose = promised <= tolerance * Math.Max(problem.Scaling.LeastGapScale, Math.Abs(optimum.Cost));
            if (isClose && !isBoxed)
                return optimum.Cost;
            var gained = Bid(optimum.Prices) - Value;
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

    public Stage Save() => new(Centre, Array.ConvertAll(Bidders, bidder => bidder.Save()));

    public void Restore(Stage stage)
    {
        Centre = stage.Centre;
        foreach (var (bidder, offer) in Bidders.Zip(stage.Offers))
            bidder.Restore(offer);
    }

    // L(prices) = Σ each unit's least net cost + the buyer's least cost. The margin covers the rounding of these sums.
    private double Bid(FleetPrices prices)
    {
        var least = new double[Bidders.Length];
        Parallel.For(0, least.Length, threads, i => least[i] = Bidders[i].Bid(prices));
        return least.Contains(double.PositiveInfinity)
            ? double.PositiveInfinity
            : least.Sum(cost => cost - 1e-9 * Math.Abs(cost)) + master.BuyerBound(prices);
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

/// <summary>An auction at one moment.</summary>
internal sealed record Stage(FleetPrices Centre, Offer[] Offers);
