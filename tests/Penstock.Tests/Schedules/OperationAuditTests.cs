using Penstock.Cases;
using Penstock.Formats;
using Penstock.Methods;
using Penstock.Schedules;
using Penstock.Tests.Methods;

namespace Penstock.Tests.Schedules;

public sealed class OperationAuditTests : IDisposable
{
    private readonly Scratch files = new();

    // T climbs its trajectory, runs, and comes down. H pumps, stands, and runs unit 2. The market takes the sum.
    public OperationAuditTests()
    {
        files.Write(
            "case.json",
            """
            {"format": 1, "periods": 3, "units": {"volume": "m3", "flow": "m3/h"},
             "markets": [{"name": "M", "buy_price": [12, 32, 12], "sell_price": [10, 30, -2], "max_buy_mw": 20, "max_sell_mw": 50}],
             "output_groups": [{"name": "G", "members": ["T", "H"], "min_mw": 4, "max_mw": 45}],
             "thermal_units": [{"name": "T", "min_mw": 20, "max_mw": 60, "cost": [0, 5], "startup_trajectory": [5], "shutdown_trajectory": [8], "initial": {"on": false}}],
             "reservoirs": [{"name": "U", "initial_volume": 50}, {"name": "L", "initial_volume": 50}],
             "waterways": [{"name": "P", "from": "L", "to": "U", "max_flow": 10, "mw_per_flow": 2}],
             "hydro_plants": [{"name": "H", "reservoir": "U", "pumps": [{"waterway": "P", "min_flow": 6}], "units": [{"count": 2, "max_mw": 9, "discharge": [0, 1]}]}]}
            """
        );
        files.Write("markets.csv", "period,market,bought_mw,sold_mw\n1,M,15,0\n2,M,0,40\n3,M,0,15\n");
        files.Write("thermal.csv", "period,unit,on,power_mw\n1,T,0,5\n2,T,1,40\n3,T,0,8\n");
        files.Write(
            "hydro.csv",
            "period,plant,unit,on,flow,power_mw\n1,H,1,0,0,0\n1,H,2,0,0,0\n2,H,1,0,0,0\n2,H,2,0,0,0\n3,H,1,0,0,0\n3,H,2,1,7,7\n"
        );
        files.Write(
            "reservoirs.csv",
            "period,reservoir,volume,spill\n1,U,60,0\n2,U,60,0\n3,U,53,0\n1,L,40,0\n2,L,40,0\n3,L,40,0\n"
        );
        files.Write("waterways.csv", "period,waterway,flow\n1,P,10\n2,P,0\n3,P,0\n");
        files.Write("buses.csv", "period,bus,shortage_mw\n1,system,0\n2,system,0\n3,system,0\n");
    }

    public void Dispose() => files.Dispose();

    [Fact]
    public void The_derived_schedule_passes_at_its_derived_profit()
    {
        var report = Audit.Check(files.Case(), files.Schedule());

        Assert.Empty(report.Violations);
        Assert.Equal(
            (15 * 12, 40 * 30 - 15 * 2, 200, 1170 - 180 - 200),
            (report.Costs.Purchases, report.Costs.Sales, report.Costs.Fuel, report.Costs.Profit)
        );
    }

    [Theory]
    [InlineData("markets.csv", "1,M,15,0", "1,M,23,8", "market_limit", "M", 1, 3)]
    [InlineData("markets.csv", "2,M,0,40", "2,M,12,52", "market_limit", "M", 2, 2)]
    [InlineData("markets.csv", "2,M,0,40", "2,M,-1,39", "market_limit", "M", 2, 1)]
    [InlineData("markets.csv", "2,M,0,40", "2,M,0,41", "power_balance", "system", 2, 1)]
    [InlineData("case.json", "\"buy_price\": [12, 32, 12],", "", "market_limit", "M", 1, 15)]
    [InlineData("thermal.csv", "1,T,0,5", "1,T,0,0", "trajectory", "T", 1, 5)]
    [InlineData("thermal.csv", "3,T,0,8", "3,T,0,9", "trajectory", "T", 3, 1)]
    [InlineData("thermal.csv", "1,T,0,5", "1,T,1,20", "trajectory", "T", 1, 1)]
    [InlineData("case.json", "\"on\": false", "\"on\": false, \"hours\": 0.5", "min_down", "T", 2, 0.5)]
    [InlineData("case.json", "\"on\": false", "\"on\": false, \"starts_in_h\": 0", "fixed_on", "T", 1, 1)]
    [InlineData("thermal.csv", "2,T,1,40", "2,T,1,47", "group_power", "G", 2, 2)]
    [InlineData("case.json", "\"min_mw\": 4", "\"min_mw\": 6", "group_power", "G", 1, 1)]
    [InlineData("waterways.csv", "3,P,0", "3,P,6", "pump_mode", "P", 3, 6)]
    [InlineData("waterways.csv", "1,P,10", "1,P,4", "pump_flow", "P", 1, 2)]
    public void A_doctored_value_is_caught(
        string file,
        string old,
        string doctored,
        string rule,
        string item,
        int period,
        double size
    )
    {
        files.Edit(file, old, doctored);

        AssertCaught(rule, item, period, size);
    }

    [Theory]
    [InlineData("\"cost\"", "\"outages\": [{\"from\": 2, \"to\": 2}]", "outage", "T", 2, 1)]
    [InlineData("\"cost\"", "\"outages\": [{\"from\": 3}]", "thermal_off", "T", 3, 8)]
    [InlineData("\"cost\"", "\"outages\": [{\"to\": 1}]", "trajectory", "T", 2, 1)]
    [InlineData("\"cost\"", "\"available_mw\": 37", "thermal_power", "T", 2, 3)]
    [InlineData("\"cost\"", "\"available_mw\": 41, \"reserve_mw\": 3", "thermal_reserve", "T", 2, 2)]
    [InlineData("\"cost\"", "\"fixed_on\": [null, null, true]", "fixed_on", "T", 3, 1)]
    [InlineData("\"cost\"", "\"fixed_mw\": [null, 44, null]", "fixed_power", "T", 2, 4)]
    [InlineData("\"pumps\"", "\"outages\": [{\"to\": 1}]", "outage", "P", 1, 10)]
    [InlineData("\"pumps\"", "\"outages\": [{\"units\": [2]}]", "outage", "H unit 2", 3, 1)]
    [InlineData("\"pumps\"", "\"available_mw\": 5", "plant_power", "H", 3, 2)]
    [InlineData("\"pumps\"", "\"fixed_mw\": [null, null, 6]", "fixed_power", "H", 3, 1)]
    [InlineData("\"count\"", "\"outages\": [0, 0, 2]", "outage", "H units 1 to 2", 3, 1)]
    [InlineData("\"count\"", "\"outages\": 1, \"must_run\": true", "hydro_must_run", "H units 1 to 2", 2, 1)]
    [InlineData("\"count\"", "\"available_mw\": 4", "hydro_power", "H unit 2", 3, 3)]
    [InlineData("\"count\"", "\"fixed_on\": [null, null, 2]", "fixed_on", "H units 1 to 2", 3, 1)]
    public void A_further_limit_is_caught(string beside, string keys, string rule, string item, int period, double size)
    {
        files.Edit("case.json", beside, $"{keys}, {beside}");

        AssertCaught(rule, item, period, size);
    }

    [Fact]
    public void Results_hold_the_trades_and_the_profit()
    {
        var (@case, schedule) = (files.Case(), files.Schedule());
        using var written = new Scratch();

        ResultFolder.Write(
            written.Folder,
            @case,
            new()
            {
                Status = SolveStatus.Feasible,
                Stop = StopReason.Stalled,
                Method = "auto",
                Schedule = schedule,
                Costs = Audit.Check(@case, schedule).Costs,
                Bound = -800,
            }
        );

        Assert.Equal(
            [
                "period,market,bought_mw,sold_mw,buy_price,sell_price",
                "1,M,15,0,12,10",
                "2,M,0,40,32,30",
                "3,M,0,15,12,-2",
            ],
            File.ReadAllLines(written["markets.csv"])
        );
        var summary = System.Text.Json.JsonElement.Parse(written.Read("summary.json"));
        Assert.Equal(
            [790, 1170, 180, 55, 15, 10],
            ((string[])["profit", "sales", "purchases", "sold_mwh", "bought_mwh", "gap_amount"]).Select(key =>
                summary.GetProperty(key).GetDouble()
            )
        );
    }

    [Fact]
    public void The_rest_of_a_schedule_passes_from_the_state_that_its_first_part_leaves()
    {
        var cuts = 0;
        foreach (
            var @case in Enumerable
                .Range(0, 25)
                .Select(seed => new LatticeCases(seed).Thermal(periods: 4))
                .Where(@case => CaseValidator.Validate(@case).IsValid)
        )
        {
            // A period's allowance for derating depends on the capacity before it, which a state does not hold.
            var (unit, market) = (@case.ThermalUnits[0] with { RampDownMWPerH = 4 }, @case.Markets[0]);
            var timeline = new ThermalTimeline(unit, new IndexedCase(@case).StepsH);
            foreach (
                var ((schedule, _), k) in LatticeCases
                    .Feasible(@case with { ThermalUnits = [unit] })
                    .SelectMany(_ => Enumerable.Range(1, 3), (found, k) => (found, k))
            )
            {
                Series Rest(Series series) => series.IsConstant ? series : [.. series.Skip(k)];
                var (run, trade) = (schedule.ThermalUnits[0], schedule.Markets[0]);
                var later = @case with
                {
                    Periods = 4 - k,
                    StepH = Rest(@case.StepH),
                    Markets = [market with { BuyPrice = 0, SellPrice = 0 }],
                    ThermalUnits =
                    [
                        unit with
                        {
                            Initial = timeline.StateBefore(k, run.On, run.PowerMW),
                            ReserveMW = Rest(unit.ReserveMW),
                            Outage = Rest(unit.Outage),
                            AvailableMW = Rest(unit.AvailableMW),
                            FixedOn = Rest(unit.FixedOn),
                            FixedMW = Rest(unit.FixedMW),
                        },
                    ],
                };
                var rest = new Schedule
                {
                    ThermalUnits = [new("T", run.On[k..], run.PowerMW[k..])],
                    Markets = [new("M", trade.BoughtMW[k..], trade.SoldMW[k..])],
                    Buses = [new(Bus.DefaultName, schedule.Buses[0].ShortageMW[k..])],
                };
                Assert.Empty(Audit.Check(later, rest).Violations);
                cuts++;
            }
        }

        Assert.InRange(cuts, 200, int.MaxValue);
    }

    private void AssertCaught(string rule, string item, int period, double size) =>
        Assert.Contains(Audit.Check(files.Case(), files.Schedule()).Violations, violation =>
            (violation.Rule, violation.Item, violation.Period + 1) == (rule, item, period)
            && Math.Abs(violation.Size - size) < 1e-9
        );
}
