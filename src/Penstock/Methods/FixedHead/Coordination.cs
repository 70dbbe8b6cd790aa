using MathNet.Numerics.LinearAlgebra;
using Penstock.Methods.EquivalentThermal;

namespace Penstock.Methods.FixedHead;

/// <summary>
/// The dispatch of every period at given water values γ. A hydro unit is then a thermal unit with the cost γ·q(P), so
/// each λ is read off the merit order of all sources. On one piece of it the active limits are fixed, and λ is the
/// closed form of equation 22.
/// </summary>
internal sealed class Coordination
{
    // Raises the diagonal by more than the rounding of the difference, so that the matrix stays positive semidefinite.
    private const double DiagonalMargin = 1e-12;

    private readonly FixedHeadSystem system;

    // By period: dx/dλ of all sources together, and of each hydro unit with its water per MWh; x is delivered power.
    private readonly double[] totalResponse;
    private readonly (double Response, double Water)[][] hydro;

    /// <param name="system">The system.</param>
    /// <param name="waterValues">γ by reservoir, all above zero.</param>
    /// <param name="models">Each period's model; null to take the sources as they are.</param>
    /// <param name="cancellation">Ends the work.</param>
    public Coordination(
        FixedHeadSystem system,
        double[] waterValues,
        PeriodModel[]? models,
        CancellationToken cancellation
    )
    {
        this.system = system;
        WaterValues = waterValues;
        var periods = system.DemandMW.Length;
        PowerMW = new double[periods][];
        Prices = new double[periods];
        totalResponse = new double[periods];
        hydro = new (double, double)[periods][];
        WaterUsed = new double[waterValues.Length];
        var common = models is null ? Order(null) : null;
        for (var t = 0; t < periods; t++)
        {
            cancellation.ThrowIfCancellationRequested();
            Dispatch(t, common ?? Order(models![t]), models?[t]);
        }
    }

    public double[] WaterValues { get; }

    /// <summary>By period and then source.</summary>
    public double[][] PowerMW { get; }

    /// <summary>λ by period, per MWh.</summary>
    public double[] Prices { get; }

    /// <summary>W by reservoir: the volume turbined over the horizon.</summary>
    public double[] WaterUsed { get; }

    /// <summary>
    /// −∂W/∂γ. A free unit moves by dx = s·(dλ − a·dγ), with s its response and a its water per MWh, and the balance Σ
    /// dx = 0 fixes dλ. Hence Σ over periods of length·(diag(Σ a²·s) − u·uᵀ/S), where u = Σ a·s by reservoir, and S = Σ
    /// s over all sources.
    /// </summary>
    public Matrix<double> Sensitivity()
    {
        var count = WaterValues.Length;
        var matrix = new double[count * count];
        var u = new double[count];
        for (var t = 0; t < hydro.Length; t++)
        {
            var stepH = system.IndexedCase.StepsH[t];
            Array.Clear(u);
            foreach (var (j, (response, water)) in hydro[t].Index())
            {
                var r = system.Hydro[j].Reservoir!.Value;
                matrix[r * count + r] += (1 + DiagonalMargin) * stepH * water * water * response;
                u[r] += water * response;
            }

            for (var r = 0; r < count; r++)
            {
                if (u[r] == 0)
                    continue;
                var factor = stepH * u[r] / totalResponse[t];
                for (var other = 0; other < count; other++)
                    matrix[r * count + other] -= factor * u[other];
            }
        }

        return Matrix<double>.Build.Dense(count, count, matrix);
    }

    // A period's own merit order needs only those segments of the equivalent plant between which its demand is crossed.
    private static MarginalCurve Near(MarginalCurve plant, MarginalCurve[] others, double demandMW)
    {
        var (low, high) = (0, plant.Segments.Length - 1);
        while (high - low > 2)
        {
            var middle = (low + high) / 2;
            var segment = plant.Segments[middle];
            (low, high) =
                segment.FromMW + others.Sum(curve => curve.PowerAt(segment.Start, top: true)) <= demandMW
                    ? (middle, high)
                    : (low, middle);
        }

        return high < 0 ? plant : new(plant.Segments[low].FromMW, plant.Segments[low..(high + 1)].ToArray());
    }

    private MeritOrder Order(PeriodModel? model)
    {
        var others = new MarginalCurve[system.Sources.Length - 1];
        for (var j = 0; j < others.Length; j++)
        {
            var scale =
                j < system.Hydro.Length
                    ? WaterValues[system.Hydro[j].Reservoir!.Value] * system.IndexedCase.VolumePerFlowHour
                    : 1;
            others[j] = system
                .Sources[j]
                .Curve.Reshaped(
                    scale,
                    model?.ProximalWeight[j] ?? 0,
                    model?.CentreMW[j] ?? 0,
                    model?.DeliveryFactor[j] ?? 1
                );
        }

        var plant = system.Sources[^1].Curve;
        return new([.. others, model is null ? plant : Near(plant, others, model.DemandMW)]);
    }

    private void Dispatch(int t, MeritOrder order, PeriodModel? model)
    {
        var total = order.Total;
        var loadMW = Math.Clamp(model?.DemandMW ?? system.DemandMW[t], total.MinMW, total.MaxMW);
        var power = PowerMW[t] = order.Split(loadMW);
        for (var j = 0; model is not null && j < power.Length; j++)
            power[j] = Math.Clamp(
                power[j] / model.DeliveryFactor[j],
                system.Sources[j].Curve.MinMW,
                system.Sources[j].Curve.MaxMW
            );
        Prices[t] = total.MarginalAt(loadMW);

        var piece = total.IndexAt(loadMW) is >= 0 and var k ? total.Segments[k] : default;
        totalResponse[t] = 1 / piece.Curvature;
        hydro[t] = new (double, double)[system.Hydro.Length];
        for (var j = 0; j < system.Hydro.Length; j++)
        {
            WaterUsed[system.Hydro[j].Reservoir!.Value] += system.IndexedCase.StepsH[t] * system.UseAt(j, power[j]);
            var response = order.Units[j].ResponseAt(piece.Start);
            hydro[t][j] = (
                double.IsFinite(response) ? response : 0,
                system.MarginalUseAt(j, power[j]) / (model?.DeliveryFactor[j] ?? 1)
            );
        }
    }
}
