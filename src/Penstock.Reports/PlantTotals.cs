using Penstock.Cases;
using Penstock.Formats.Results;
using Penstock.Schedules;

namespace Penstock.Reports;

/// <summary>One quantity of the totals.</summary>
/// <param name="Heading">Its name, with its unit.</param>
/// <param name="Decimals">How many a page shows.</param>
/// <param name="Amounts">By plant and then period.</param>
internal sealed record TotalQuantity(string Heading, int Decimals, double[][] Amounts)
{
    public double Sum(int plant, (int First, int Last) periods) =>
        Amounts[plant][periods.First..(periods.Last + 1)].Sum();
}

/// <summary>Energy, revenue, starts, spill and pumping by plant and day, alike in the page and the workbook.</summary>
internal sealed class PlantTotals
{
    private readonly Outcome outcome;

    public PlantTotals(Outcome outcome)
    {
        this.outcome = outcome;
        var plants = Rows().Where(row => row.IsActive).OrderByDescending(row => row.PowerMW.Sum()).ToList();
        Plants = [.. plants.Select(row => row.Name)];
        Days = Timeline.Days(outcome.Case);
        var volumePerFlow = outcome.IndexedCase.VolumePerFlowHour;
        Revenue = Quantity("Revenue", 0, (row, t) =>
            row.NetMW(t) == 0 ? 0 : Hours(t) * row.NetMW(t) * PriceAt(row.Bus)[t]
        );
        Quantities =
        [
            Quantity("Energy, MWh", 1, (row, t) => Hours(t) * row.PowerMW[t]),
            Quantity($"Pumping{(outcome.Case.Batteries.IsEmpty ? "" : " and charging")}, MWh", 1, (row, t) =>
                Hours(t) * row.PumpingMW[t]
            ),
            Revenue,
            Quantity("Starts", 0, (row, t) => row.Starts[t]),
            Quantity($"Spill, {outcome.Case.Units.Volume}", 3, (row, t) => Hours(t) * volumePerFlow * row.Spill[t]),
        ];

        double Hours(int t) => outcome.Case.StepH[t];

        TotalQuantity Quantity(string heading, int decimals, Func<Row, int, double> amount) =>
            new(heading, decimals, [.. plants.Select(row => outcome.ByPeriod(t => amount(row, t)))]);
    }

    /// <summary>Those that do anything, the largest first.</summary>
    public string[] Plants { get; }

    public (int First, int Last)[] Days { get; }

    public (int First, int Last) Horizon => (0, outcome.Case.Periods - 1);

    /// <summary>NaN where there is no price.</summary>
    public TotalQuantity Revenue { get; }

    public TotalQuantity[] Quantities { get; }

    public string Note =>
        $"Revenue is output less pumping, at the price {(outcome.IsProducer ? "of the period's trade" : "of the plant's bus")}.";

    public string DayName(int day) =>
        outcome.Times.Length == 0 ? $"Day {day + 1}" : $"{outcome.Times[Days[day].First]:ddd d MMM}";

    private double[] PriceAt(string bus) =>
        outcome.IsProducer
            ? outcome.TradePrice
            : outcome.Column(ResultTable.Buses, "price")[outcome.IndexedCase.BusAt(bus)];

    // A reservoir's spill counts for its first plant, and a reversible pump for its own.
    private IEnumerable<Row> Rows()
    {
        var (@case, schedule) = (outcome.Case, outcome.Schedule);
        var results = new LinearResults(@case, schedule);
        var none = new double[@case.Periods];
        var pumps = outcome.PumpsMW().ToDictionary();
        var spills = schedule.Reservoirs.ToDictionary(stored => stored.Name, stored => stored.Spill.ToArray());
        Row Idle(string name, string bus) => new(name, bus, none, none, none, none);
        double[] Of(Component component, int i, Column column) => [.. results.Of(new(component, i, column))];

        foreach (var (i, plant) in @case.HydroPlants.Index())
            yield return new(
                plant.Name,
                plant.Bus,
                Of(Components.HydroPlants, i, Column.PowerMW),
                outcome.Total([.. plant.Pumps.Select(pump => pumps.Remove(pump.Waterway, out var mw) ? mw : none)]),
                Of(Components.HydroPlants, i, Column.Starts),
                spills.Remove(plant.Reservoir, out var spill) ? spill : none
            );
        foreach (var (i, unit) in @case.ThermalUnits.Index())
            yield return Idle(unit.Name, unit.Bus) with
            {
                PowerMW = Of(Components.ThermalUnits, i, Column.PowerMW),
                Starts = Of(Components.ThermalUnits, i, Column.Starts),
            };
        foreach (var (i, source) in @case.Renewables.Index())
            yield return Idle(source.Name, source.Bus) with
            {
                PowerMW = Of(Components.Renewables, i, Column.PowerMW),
            };
        foreach (var (i, battery) in @case.Batteries.Index())
            yield return Idle(battery.Name, battery.Bus) with
            {
                PowerMW = Of(Batteries.Component, i, Batteries.Discharge),
                PumpingMW = Of(Batteries.Component, i, Batteries.Charge),
            };
        foreach (var way in @case.Waterways.Where(way => pumps.ContainsKey(way.Name)))
            yield return Idle(way.Name, way.Bus) with
            {
                PumpingMW = pumps[way.Name],
            };
        foreach (var reservoir in @case.Reservoirs.Where(reservoir => spills.ContainsKey(reservoir.Name)))
            yield return Idle(reservoir.Name, "") with
            {
                Spill = spills[reservoir.Name],
            };
    }

    private sealed record Row(
        string Name,
        string Bus,
        double[] PowerMW,
        double[] PumpingMW,
        double[] Starts,
        double[] Spill
    )
    {
        public bool IsActive => new[] { PowerMW, PumpingMW, Starts, Spill }.Any(Sections.Overview.IsVisible);

        public double NetMW(int period) => PowerMW[period] - PumpingMW[period];
    }
}
