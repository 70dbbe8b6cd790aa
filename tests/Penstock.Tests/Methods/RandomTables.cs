using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Tests.Methods;

/// <summary>
/// Puts seeded tables in place of most curves of a case from <see cref="RandomCases"/>. They have strong kinks in both
/// directions, and often end within the range used.
/// </summary>
/// <param name="seed">Of every choice.</param>
/// <param name="withSteps">Whether two points may lie so close that the curve is nearly a step.</param>
internal sealed class RandomTables(int seed, bool withSteps)
{
    private readonly Random random = new(seed);

    public Case In(Case @case) =>
        @case with
        {
            Reservoirs =
            [
                .. @case.Reservoirs.Select(reservoir =>
                    reservoir with
                    {
                        ForebayM = Mostly(Levels(1.8, 5.2, 146, 10), reservoir.ForebayM),
                        Tailrace = Mostly(new(Levels(0, random.Next(2) == 0 ? 250 : 900, 98, 7)), reservoir.Tailrace),
                    }
                ),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant =>
                    plant with
                    {
                        Units =
                        [
                            .. plant.Units.Select(group =>
                                group with
                                {
                                    Production = Mostly(Efficiencies(), group.Production),
                                }
                            ),
                        ],
                    }
                ),
            ],
        };

    private T Mostly<T>(T table, T other) => random.Next(4) > 0 ? table : other;

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private double[] Knots(double low, double high, int most)
    {
        var count = random.Next(2, most + 1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(k => withSteps ? Between(low, high) : double.Lerp(low, high, (k + Between(0.2, 0.8)) / count))
                .Order(),
        ];
    }

    // Some stretches are level.
    private LevelCurve Levels(double from, double to, double levelM, double riseM)
    {
        double[] knots = [from, .. Knots(from, to, random.Next(4) == 0 ? 30 : 4), to];
        return LevelCurve.FromPoints(
            knots.Select(knot => (knot, levelM += random.Next(4) == 0 ? 0 : Between(0, 2 * riseM / knots.Length)))
        );
    }

    // Over flow alone, on a full grid, or with other flows at each head.
    private EfficiencyTable Efficiencies()
    {
        var (form, flows, swing) = (random.Next(3), Knots(0, 130, 7), random.Next(2) == 0 ? 0.05 : 0.3);
        var heads = form == 0 ? [0] : Knots(38, 58, 5);
        return new(
            heads.SelectMany(head =>
                (form == 2 ? Knots(0, 130, 4) : flows).Select(flow => new EfficiencyPoint(
                    flow,
                    head,
                    0.95 - Between(0, swing)
                ))
            ),
            random.Next(3) == 0 ? 0 : Between(0, 8e-4)
        );
    }
}
