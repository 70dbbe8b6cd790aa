using System.Numerics;
using Penstock.Numerics;

namespace Penstock.Physics;

/// <summary>The equation that ties a running hydro unit's power to its flow.</summary>
public abstract record ProductionModel
{
    private protected ProductionModel() { }
}

/// <summary>Power from efficiency, net head and flow.</summary>
public abstract record HeadModel : ProductionModel
{
    private const double WaterWeightMNPerM3 = 9.81e-3;

    private protected HeadModel(double headLoss) => HeadLoss = headLoss;

    /// <summary>Penstock loss [m per (m³/s)²].</summary>
    public double HeadLoss { get; init; }

    internal (double NetHeadM, double Efficiency, double PowerMW) At(double flowM3PerS, double grossHeadM) =>
        At(flowM3PerS, grossHeadM, this, static (model, flow, head) => model.EfficiencyAt(flow, head));

    // h = H − loss·q² [m], η = η(q, h), P = γ·η·h·q [MW]; H gross head [m], q flow [m³/s].
    // Generic so that the same lines give numbers to the audit and polynomials to the proof.
    private protected (T NetHeadM, T Efficiency, T PowerMW) At<T, TCurve>(
        T flowM3PerS,
        T grossHeadM,
        TCurve curve,
        Func<TCurve, T, T, T> efficiencyOf
    )
        where T : IAdditionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IMultiplyOperators<T, double, T>
    {
        var netHead = grossHeadM + flowM3PerS * flowM3PerS * -HeadLoss;
        var efficiency = efficiencyOf(curve, flowM3PerS, netHead);
        return (netHead, efficiency, efficiency * netHead * flowM3PerS * WaterWeightMNPerM3);
    }

    private protected abstract double EfficiencyAt(double flowM3PerS, double netHeadM);
}

/// <summary>Power from an efficiency that is a quadratic surface.</summary>
/// <param name="Efficiency">η [0..1] over flow [m³/s] and net head [m].</param>
/// <param name="HeadLoss">Penstock loss [m per (m³/s)²].</param>
public sealed record HillCurve(Quadric Efficiency, double HeadLoss = 0) : HeadModel(HeadLoss)
{
    internal (BivariatePolynomial NetHeadM, BivariatePolynomial Efficiency, BivariatePolynomial PowerMW) At(
        BivariatePolynomial flowM3PerS,
        BivariatePolynomial grossHeadM
    ) => At(flowM3PerS, grossHeadM, Efficiency, static (surface, flow, head) => surface.At(flow, head));

    private protected override double EfficiencyAt(double flowM3PerS, double netHeadM) =>
        Efficiency.At(flowM3PerS, netHeadM);
}

/// <summary>A unit at fixed head.</summary>
/// <param name="Flow">Flow, in the case's unit, as a polynomial in MW.</param>
public sealed record DischargeCurve(Polynomial Flow) : ProductionModel;

/// <summary>Power straight from the reservoir's volume and the unit's flow.</summary>
/// <param name="PowerMW">MW over the volume at the period's end and the flow, in the case's units.</param>
public sealed record ProductionSurface(Quadric PowerMW) : ProductionModel;

/// <summary>The surface C0 + C1·x + C2·y + C3·x·y + C4·x² + C5·y².</summary>
/// <param name="C0">The constant.</param>
/// <param name="C1">The coefficient of x.</param>
/// <param name="C2">The coefficient of y.</param>
/// <param name="C3">The coefficient of x·y.</param>
/// <param name="C4">The coefficient of x².</param>
/// <param name="C5">The coefficient of y².</param>
public sealed record Quadric(double C0, double C1 = 0, double C2 = 0, double C3 = 0, double C4 = 0, double C5 = 0)
{
    internal T At<T>(T x, T y)
        where T : IAdditionOperators<T, T, T>,
            IMultiplyOperators<T, T, T>,
            IAdditionOperators<T, double, T>,
            IMultiplyOperators<T, double, T> => x * C1 + y * C2 + x * y * C3 + x * x * C4 + y * y * C5 + C0;
}
