using Penstock.Cases;
using Penstock.Formats.Matpower;
using Penstock.Grid;
using Penstock.Methods.Losses;

namespace Penstock.Tests.Grid;

public class LoadFlowTests
{
    // From runpf of MATPOWER 8.1, at a tolerance of 1e-10 and without reactive limits.
    [Theory]
    [InlineData("case9", 4.641021, 0.995631)]
    [InlineData("case14", 13.393272, 1.010000)]
    [InlineData("case30", 2.443803, 0.960624)]
    [InlineData("case30pwl", 2.443803, 0.960624)]
    [InlineData("case33bw", 0.202677, 0.913090)]
    [InlineData("case57", 27.863752, 0.935932)]
    [InlineData("case118", 132.862872, 0.943000)]
    [InlineData("case300", 408.315582, 0.928799)]
    [InlineData("case1354pegase", 1663.467495, 0.981907)]
    [InlineData("case2869pegase", 2782.964939, 0.963930)]
    [InlineData("case_ACTIVSg200", 12.606897, 1.010241)]
    [InlineData("case_RTS_GMLC", 153.965292, 0.950613)]
    public void Losses_and_lowest_voltage_are_those_of_MATPOWER(string name, double lossesMW, double voltagePu)
    {
        var flow = Networks.Solve(MatpowerFile.Read(Networks.SharedPath(name)));
        Assert.Equal(lossesMW, flow.LossesMW, 1e-6);
        Assert.Equal(voltagePu, flow.MinVoltagePu, 1e-6);
    }

    [Fact]
    public void Penalty_factors_of_case14_are_those_of_differences_in_MATPOWER()
    {
        var flow = Networks.Solve(MatpowerFile.Read(Networks.SharedPath("case14")));
        Assert.All([(2, 1.055136), (3, 1.137185), (6, 1.094800), (8, 1.111681)], bus =>
            Assert.Equal(bus.Item2, 1 / flow.PenaltyFactor(bus.Item1 - 1), 1e-6)
        );
    }

    [Fact]
    public void Two_buses_follow_the_closed_form()
    {
        var flow = Networks.Solve(Networks.Parse(Networks.TwoBuses));
        Assert.Equal(Networks.TwoBusLossMW(100), flow.LossesMW, 1e-7);
        Assert.Equal(
            1 + (Networks.TwoBusLossMW(100.01) - Networks.TwoBusLossMW(99.99)) / 0.02,
            1 / flow.PenaltyFactor(1),
            1e-7
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Penalty_factors_equal_central_differences(bool reactiveLimits)
    {
        var @case = Networks.Example;
        var solver = new LoadFlow(
            [.. @case.Buses.Select(bus => bus with { MaxMVAr = 40, ShuntMW = 1 })],
            @case.AcNetwork! with
            {
                ReactiveLimits = reactiveLimits,
            }
        );
        double[] supplyMW = [.. @case.Buses.Select(bus => bus.VoltagePu is null ? 0 : 90.0)];
        var flow = solver.Solve(2, supplyMW);
        double ReferenceMW(int bus, double moreMW) =>
            solver.Solve(2, [.. supplyMW.Select((mw, b) => b == bus ? mw + moreMW : mw)]).InjectionMVA(0).Real;
        Assert.Equal(
            reactiveLimits,
            @case.Buses.Index().Any(bus => bus.Item.VoltagePu - flow.VoltagePu(bus.Index).Magnitude > 1e-4)
        );
        Assert.All(Enumerable.Range(1, 15), b =>
            Assert.Equal((ReferenceMW(b, -0.05) - ReferenceMW(b, 0.05)) / 0.1, 1 / flow.PenaltyFactor(b), 1e-6)
        );
        Assert.Equal(reactiveLimits, solver.Solve(2, supplyMW, flow).Iterations > 0);
    }

    // Between two held voltages a lossless transformer carries P = sin(−shift − θ) / (tap·x).
    [Fact]
    public void A_tap_and_a_phase_shift_act_at_the_first_bus()
    {
        Bus[] buses =
        [
            new()
            {
                Name = "a",
                IsReference = true,
                VoltagePu = 1,
            },
            new()
            {
                Name = "b",
                VoltagePu = 1,
                DemandMW = 200,
            },
        ];
        var flow = new LoadFlow(
            buses,
            new()
            {
                Branches =
                [
                    new()
                    {
                        Name = "t",
                        From = "a",
                        To = "b",
                        ReactancePu = 0.2,
                        Tap = 1.25,
                        ShiftDeg = 10,
                    },
                ],
            }
        ).Solve(0, [0, 0]);
        Assert.Equal(-40, double.RadiansToDegrees(flow.VoltagePu(1).Phase), 1e-7);
    }

    // With no active power, Q = V·(V − 1)/x: 52.5 MVAr would hold 1.05 pu, and 20.4 MVAr gives 1.02.
    [Theory]
    [InlineData(false, 1.05)]
    [InlineData(true, 1.02)]
    public void A_bus_at_its_reactive_limit_lets_go_of_its_voltage(bool reactiveLimits, double voltagePu)
    {
        Bus[] buses =
        [
            new()
            {
                Name = "a",
                IsReference = true,
                VoltagePu = 1,
            },
            new()
            {
                Name = "b",
                VoltagePu = 1.05,
                DemandMVAr = 5,
                MaxMVAr = 25.4,
            },
        ];
        var flow = new LoadFlow(
            buses,
            new()
            {
                ReactiveLimits = reactiveLimits,
                Branches =
                [
                    new()
                    {
                        Name = "l",
                        From = "a",
                        To = "b",
                        ReactancePu = 0.1,
                    },
                ],
            }
        ).Solve(0, [0, 0]);
        Assert.Equal(voltagePu, flow.VoltagePu(1).Magnitude, 1e-9);
    }

    // Capacitors and lossless branches at light load are where the load flow's own multipliers prove nothing.
    [Theory]
    [InlineData(0)]
    [InlineData(60)]
    public void No_load_flow_has_losses_under_a_proven_plane(double capacitorMVAr)
    {
        var (example, random) = (Networks.Example, new Random(5));
        var @case = example with
        {
            Buses = [.. example.Buses.Select(bus => bus with { ShuntMVAr = capacitorMVAr })],
            AcNetwork = new()
            {
                Branches =
                [
                    .. example.AcNetwork!.Branches.Select(
                        (branch, k) => capacitorMVAr > 0 && k % 4 == 0 ? branch with { ResistancePu = 0 } : branch
                    ),
                ],
            },
        };
        var losses = LossModel.Of(new(@case))!;
        LossTangent Draw() =>
            losses.Near(0, [.. @case.Buses.Select(bus => bus.VoltagePu is null ? 0 : 150 * random.NextDouble())]);
        var flows = Enumerable.Range(0, 200).Select(_ => Draw()).ToList();
        foreach (var tangent in flows.Take(10))
        {
            var plane = Assert.IsType<LossTangent>(losses.Proven(tangent));
            Assert.InRange(tangent.LossMW - plane.LossMW, 0, (capacitorMVAr > 0 ? 0.5 : 1e-3) * tangent.LossMW);
            Assert.All(flows, other => Assert.True(plane.At(other.AtMW) <= other.LossMW));
        }
    }

    // Both voltages are 1, so the loss is 2g·(1 − cos θ) and the far end puts in g·(1 − cos θ) + b·sin θ, at any angle,
    // stable or not.
    [Fact]
    public void A_proven_plane_holds_on_every_branch_of_the_equations()
    {
        var @case = new Case
        {
            Periods = 1,
            Buses =
            [
                new()
                {
                    Name = "a",
                    IsReference = true,
                    VoltagePu = 1,
                },
                new() { Name = "b", VoltagePu = 1 },
            ],
            AcNetwork = new()
            {
                Branches =
                [
                    new()
                    {
                        Name = "l",
                        From = "a",
                        To = "b",
                        ResistancePu = 0.1,
                        ReactancePu = 0.3,
                    },
                ],
            },
        };
        var losses = LossModel.Of(new(@case))!;
        var plane = losses.Proven(losses.Near(0, [0, 120]))!;
        var slack = Enumerable
            .Range(0, 3600)
            .Select(k => double.DegreesToRadians(k / 10.0))
            .Min(angle =>
                200 * (1 - Math.Cos(angle)) - plane.At([0, 100 * (1 - Math.Cos(angle) + 3 * Math.Sin(angle))])
            );
        Assert.InRange(slack, 0, 1e-3);
    }
}
