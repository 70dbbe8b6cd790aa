using Penstock.Cases;
using Penstock.Grid;

namespace Penstock.Methods.Losses;

/// <summary>
/// What the branches and shunts of an AC network consume. Each bus is a source, and its slope is 1 − β.
/// </summary>
internal sealed class AcLosses(IndexedCase indexedCase, LoadFlow loadFlow) : LossModel
{
    // Where the load flow fails, each bus's net injection is scaled by this and it is tried again.
    private const double ShrinkFactor = 0.7;

    // A tangent at less than this share of the injections says little about the losses at the whole.
    private const double MinShare = 0.1;

    public override int Sources => loadFlow.Buses.Count;

    /// <summary>Whether nothing in the network can make power, so that its losses are never negative.</summary>
    public bool IsPassive { get; } =
        loadFlow.Network.Branches.All(branch => branch.ResistancePu >= 0)
        && loadFlow.Buses.All(bus => bus.ShuntMW >= 0);

    public override int SourceOf(string? name, string bus) => indexedCase.BusAt(bus);

    public override LossTangent Near(int period, double[] atMW, LossTangent? warm = null)
    {
        // Step by step towards the flow in which every bus serves its own demand.
        for (var share = 1.0; share > MinShare; share *= ShrinkFactor)
        {
            var supplyMW =
                share == 1
                    ? atMW
                    : [.. loadFlow.Buses.Select((bus, b) => double.Lerp(bus.DemandMW[period], atMW[b], share))];
            if (
                loadFlow.Solve(period, supplyMW, warm?.Flow) is { Converged: true } flow
                && flow.Weights.All(System.Numerics.Complex.IsFinite)
            )
                return new(period, supplyMW, flow.ConsumedMW, Array.ConvertAll(flow.Weights, weight => 1 - weight.Real))
                {
                    Flow = flow,
                    IsExact = share == 1,
                };
        }

        return new(period, atMW, 0, new double[Sources]) { IsExact = false };
    }

    public override LossTangent? Proven(LossTangent tangent) =>
        tangent.Flow is { } flow && LossCertificate.MarginMW(loadFlow, flow) is { } margin
            ? tangent with
            {
                LossMW = tangent.LossMW - margin,
            }
            : null;
}
