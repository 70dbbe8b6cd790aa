using Penstock.Cases;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>A pump that runs only while no unit of its plant does.</summary>
/// <param name="Plant">The plant's place in the case.</param>
/// <param name="Reservoir">That of the plant's reservoir.</param>
/// <param name="Waterway">That of the waterway.</param>
/// <param name="MinFlow">The least flow while it runs.</param>
internal sealed record Pump(int Plant, int Reservoir, int Waterway, double MinFlow)
{
    public static Pump[] Of(IndexedCase indexedCase) =>
        [
            .. from plant in indexedCase.Case.HydroPlants.Index()
            from pump in plant.Item.Pumps
            select new Pump(
                plant.Index,
                indexedCase.ReservoirAt(plant.Item.Reservoir),
                indexedCase.Case.Waterways.Index().First(way => way.Item.Name == pump.Waterway).Index,
                pump.MinFlow
            ),
        ];

    /// <summary>Whether the case lets it run at all in this period.</summary>
    public bool CanRun(Problem problem, int period) =>
        !problem.Case.HydroPlants[Plant].IsOut(period)
        && problem.Case.Waterways[Waterway].MaxFlow[period] is > 0 and var most
        && most >= MinFlow
        && !problem.TurbinesAt[Reservoir].Any(turbine => turbine.Plant == Plant && problem.MustRun(turbine, period));

    /// <summary>
    /// Whether it is in pumping mode. Without a least flow that binds it to nothing, so it is whenever the plant stands
    /// still.
    /// </summary>
    public bool IsOn(Problem problem, int period, bool isGenerating, double flow) =>
        !isGenerating && CanRun(problem, period) && (MinFlow == 0 || flow > MinFlow / 2);

    public bool IsOn(Problem problem, int period, Dispatch dispatch) =>
        IsOn(
            problem,
            period,
            dispatch.Hydro[Reservoir][period].Any(loading => loading.Band.Turbine.Plant == Plant),
            dispatch.Waterway[Waterway][period]
        );
}
