using Penstock.Numerics;

namespace Penstock.Cases.Inflows;

/// <summary>
/// Draws a case's inflows. Each is F⁻¹(Φ(z)) for its own distribution F, with normal scores
/// z(t) = ρ·z(t−1) + √(1 − ρ²)·L·ε(t): ρ the correlation between the periods' midpoints, L·Lᵀ that between reservoirs,
/// ε independent.
/// </summary>
internal sealed class InflowModel
{
    private readonly int[] parametric;
    private readonly (int Reservoir, Series[] Members)[] ensembles;
    private readonly Func<double, double>[][] quantiles;
    private readonly (double Kept, double Fresh)[] memory;
    private readonly double[][] factor;

    public InflowModel(Case @case)
    {
        var periods = Enumerable.Range(0, @case.Periods).ToArray();
        Dictionary<double, GammaQuantiles> tables = [];
        quantiles =
        [
            .. @case.Reservoirs.Select(reservoir =>
                reservoir.RandomInflow is { Family: { } family } inflow
                    ? Array.ConvertAll(periods, t => family.Quantile(inflow.ValuesIn(t), Table))
                    : []
            ),
        ];
        parametric = [.. Enumerable.Range(0, quantiles.Length).Where(r => quantiles[r].Length > 0)];
        ensembles =
        [
            .. @case
                .Reservoirs.Index()
                .Where(r => r.Item.RandomInflow is { Family: null })
                .Select(r => (r.Index, r.Item.RandomInflow!.Series)),
        ];
        memory =
        [
            .. periods
                .Select(t =>
                    t == 0 ? 0 : Math.Pow(@case.InflowCorrelation.InTime, (@case.StepH[t - 1] + @case.StepH[t]) / 2)
                )
                .Select(rho => (rho, Math.Sqrt(1 - rho * rho))),
        ];
        factor = @case.InflowCorrelation.Factor()!;

        GammaQuantiles Table(double shape) =>
            tables.TryGetValue(shape, out var known) ? known : tables[shape] = new(shape);
    }

    /// <summary>Moves a reservoir's score on to this period, and gives the inflow there.</summary>
    public double Step(int reservoir, int period, ref double score, double shock)
    {
        score = memory[period].Kept * score + memory[period].Fresh * shock;
        return quantiles[reservoir][period](score);
    }

    /// <summary>Overwrites the random inflows, by reservoir and then period.</summary>
    public void Draw(RandomStream random, double[][] inflow)
    {
        var member = ensembles is [var first, ..] ? random.Below(first.Members.Length) : 0;
        Span<double> scores = new double[parametric.Length],
            noise = new double[parametric.Length];
        for (var t = 0; t < memory.Length; t++)
        {
            foreach (var (r, members) in ensembles)
                inflow[r][t] = members[member][t];
            for (var i = 0; i < parametric.Length; i++)
            {
                noise[i] = random.Normal();
                inflow[parametric[i]][t] = Step(
                    parametric[i],
                    t,
                    ref scores[i],
                    factor.Length == 0 ? noise[i] : Dense.Dot(factor[i], noise[..(i + 1)])
                );
            }
        }
    }
}
