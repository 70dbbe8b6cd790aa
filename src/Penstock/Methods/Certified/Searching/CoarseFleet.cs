using Penstock.Cases;
using Penstock.Methods.Certified.Modelling;
using Penstock.Physics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Searching;

/// <summary>
/// A first guess at the prices of a very large thermal fleet, from a fleet in which one enlarged unit stands for
/// several of similar cost.
/// </summary>
internal static class CoarseFleet
{
    private const int Units = 120;

    // Losses, contracts and groups name their units, so those cannot be merged.
    internal static readonly Support Known = PapersSupport.Known.Without<Case>(
        nameof(Case.Losses),
        nameof(Case.AcNetwork),
        nameof(Case.FuelContracts),
        nameof(Case.OutputGroups)
    );

    /// <returns>Null if the fleet is too small to gain from this, or the guess fails.</returns>
    public static Dictionary<ulong, double>? Prices(Problem problem, WorkMeter meter, CancellationToken cancellation)
    {
        var fleet = problem
            .Fuels.Where(fuel => fuel.Unit.MaxMW is > 0 and < double.PositiveInfinity)
            .Select(fuel => fuel.Unit)
            .ToArray();
        if (fleet.Length < 3 * Units + 4 * problem.Turbines.Length || fleet.Length < 0.9 * problem.Fuels.Length)
            return null;

        if (!Known.Covers(problem.Case))
            return null;
        var coarse = fleet
            .GroupBy(unit => (unit.Bus, unit.MustRun, unit.Initial?.On))
            .SelectMany(alike =>
                alike.OrderBy(unit => unit.Cost.PerHour(unit.MaxMW) / unit.MaxMW).Chunk(fleet.Length / Units)
            )
            .Select(chunk => Enlarged(chunk.MaxBy(unit => unit.MaxMW) ?? chunk[0], chunk.Sum(unit => unit.MaxMW)));
        var model = new CommitmentModel(new(new(problem.Case with { ThermalUnits = [.. coarse] })), null, cancellation);
        using var solver = new LpSolver(model.Program, cancellation) { Meter = meter };
        return solver.Solve() is { } optimum ? model.Program.CouplingDuals(optimum.Duals) : null;
    }

    // The same unit, k times as large: k·cost(P ÷ k). What holds for it alone in some periods does not stand for the
    // others.
    private static ThermalUnit Enlarged(ThermalUnit unit, double maxMW)
    {
        var k = maxMW / unit.MaxMW;
        return unit with
        {
            MinMW = k * unit.MinMW,
            MaxMW = k * unit.MaxMW,
            Cost = CostCurve.FromPieces([
                .. unit.Cost.Pieces.Select(piece => new CostPiece(
                    k * piece.FromMW,
                    new([.. piece.Cost.Coefficients.Select((c, i) => c * Math.Pow(k, 1 - i))])
                )),
            ]),
            StartupCost = k * unit.StartupCost,
            ColdStarts = [.. unit.ColdStarts.Select(start => start with { Cost = k * start.Cost })],
            ShutdownCost = k * unit.ShutdownCost,
            RampUpMWPerH = k * unit.RampUpMWPerH,
            RampDownMWPerH = k * unit.RampDownMWPerH,
            StartupMW = k * unit.StartupMW,
            ShutdownMW = k * unit.ShutdownMW,
            Initial = unit.Initial is { } initial
                ? initial with
                {
                    PowerMW = k * initial.PowerMW,
                    StartsInH = null,
                }
                : null,
            Outage = 0,
            AvailableMW = Series.Unlimited,
            FixedOn = Series.Free,
            FixedMW = Series.Free,
            StartupTrajectory = [],
            ShutdownTrajectory = [],
        };
    }
}
