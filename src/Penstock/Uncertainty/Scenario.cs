using Penstock.Cases;
using Penstock.Cases.Inflows;
using Penstock.Numerics;
using Penstock.Physics;

namespace Penstock.Uncertainty;

/// <summary>
/// One outcome of everything random in a case. Drawing overwrites it, so that a batch needs only one.
/// </summary>
internal sealed class Scenario(Case @case, InflowModel inflows)
{
    /// <summary>By reservoir and then period.</summary>
    public double[][] Inflow { get; } =
    [
        .. @case.Reservoirs.Select(reservoir =>
            Enumerable.Range(0, @case.Periods).Select(t => reservoir.Inflow[t]).ToArray()
        ),
    ];

    /// <summary>By bus and then period.</summary>
    public double[][] DemandMW { get; } = Numerics.Jagged.Of<double>(@case.Buses.Length, @case.Periods);

    /// <summary>
    /// How far each cost coefficient is from its mean throughout the horizon, by thermal unit and then power of MW.
    /// </summary>
    public double[][] CostShift { get; } = [.. @case.ThermalUnits.Select(unit => new double[unit.CostSd.Length])];

    public void Draw(RandomStream random)
    {
        inflows.Draw(random, Inflow);
        for (var b = 0; b < DemandMW.Length; b++)
        {
            var mean = @case.Buses[b].DemandMW;
            var sd = @case.Buses[b].DemandSdMW;
            var demand = DemandMW[b];
            for (var t = 0; t < demand.Length; t++)
                demand[t] = mean[t] + (sd[t] > 0 ? sd[t] * random.Normal() : 0);
        }

        for (var u = 0; u < CostShift.Length; u++)
        {
            for (var k = 0; k < CostShift[u].Length; k++)
                CostShift[u][k] = @case.ThermalUnits[u].CostSd[k] * random.Normal();
        }
    }

    /// <summary>The case with perfect foresight of these inflows and costs. The demand stays uncertain.</summary>
    public Case WithPerfectForesight() =>
        @case with
        {
            InflowCorrelation = new(),
            Reservoirs =
            [
                .. @case.Reservoirs.Select(
                    (reservoir, r) =>
                        reservoir with
                        {
                            RandomInflow = null,
                            Reliability = null,
                            Inflow = [.. Inflow[r]],
                        }
                ),
            ],
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(
                    (unit, u) =>
                        unit with
                        {
                            Cost = CostCurve.FromPieces([
                                .. unit.Cost.Pieces.Select(piece => Shifted(piece, CostShift[u])),
                            ]),
                        }
                ),
            ],
        };

    private static CostPiece Shifted(CostPiece piece, double[] shift)
    {
        var mean = piece.Cost.Coefficients;
        return piece with
        {
            Cost = new([
                .. Enumerable
                    .Range(0, Math.Max(mean.Length, shift.Length))
                    .Select(k => mean.ElementAtOrDefault(k) + shift.ElementAtOrDefault(k)),
            ]),
        };
    }
}
