using Penstock.Bidding;
using Penstock.Cases;
using Penstock.Methods.EquivalentThermal;
using Penstock.Reports.Pages;
using Penstock.Uncertainty;

namespace Penstock.Reports;

/// <summary>The HTML pages of bids, a simulation and an equivalent plant. Each leaves its stream open.</summary>
public static class StudyReports
{
    /// <summary>Writes <c>bids.html</c>: the scenarios, the curves and the marginal costs.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="bids">What <see cref="Bidder"/> found, which must have curves.</param>
    /// <param name="warnings">Those to show before the bids' own.</param>
    /// <exception cref="ArgumentException">There are no curves.</exception>
    public static void WriteBidsHtml(Stream stream, Bids bids, IEnumerable<InputProblem>? warnings = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(bids);
        if (bids.Scenarios.IsEmpty)
            throw new ArgumentException("There are no curves.", nameof(bids));
        PageFile.Write(new BidsPage(bids).With(warnings ?? []), stream);
    }

    /// <summary>Writes <c>simulation.html</c>: the cost's distribution, and fan charts.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="simulation">What <see cref="Simulator"/> found. At least one sample must have a schedule.</param>
    /// <param name="warnings">Those to show on the page.</param>
    /// <exception cref="ArgumentException">No sample has a schedule.</exception>
    public static void WriteSimulationHtml(
        Stream stream,
        SimulationReport simulation,
        IEnumerable<InputProblem>? warnings = null
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(simulation);
        if (simulation is not { Cost: not null, Origin: var (experiment, tally) })
            throw new ArgumentException("No sample has a schedule.", nameof(simulation));
        PageFile.Write(SimulationPage.Of(experiment, tally, warnings ?? []), stream);
    }

    /// <summary>Writes <c>equivalent.html</c>: the cost curve, and how the units split each load.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="case">The case.</param>
    /// <param name="plant">The equivalent of all its thermal units, in their order.</param>
    /// <param name="atMW">A load to mark, which the plant must be able to carry.</param>
    /// <param name="warnings">Those to show on the page.</param>
    /// <exception cref="ArgumentException">The case is not valid, or the plant has another number of units.</exception>
    public static void WriteEquivalentHtml(
        Stream stream,
        Case @case,
        EquivalentPlant plant,
        double? atMW = null,
        IEnumerable<InputProblem>? warnings = null
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(plant);
        CaseValidator.Require(@case);
        if (plant.Split(plant.MinMW).Length != @case.ThermalUnits.Length)
            throw new ArgumentException("The plant is not that of the case's thermal units.", nameof(plant));
        PageFile.Write(EquivalentPage.Of(@case, plant, atMW, warnings ?? []), stream);
    }
}
