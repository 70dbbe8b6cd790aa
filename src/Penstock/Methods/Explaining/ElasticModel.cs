using Penstock.Cases.Limits;
using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;

namespace Penstock.Methods.Explaining;

/// <summary>
/// A case without costs, in which each limit can be left out or eased. The features state themselves to it as to any
/// model. Its picture of fuel and turbines is a few lines around each curve.
/// </summary>
internal sealed class ElasticModel
{
    private readonly Problem problem;
    private readonly SystemModel system;

    /// <param name="curves">The case's curves.</param>
    /// <param name="rows">The limits, and where their rows go.</param>
    public ElasticModel(Curves curves, ElasticLimits rows)
    {
        problem = curves.Problem;
        Rows = rows;
        system = new(new(problem, rows), problem.Limits, byAngles: true);
        for (var p = 0; p < problem.Case.HydroPlants.Length; p++)
            ElasticTurbines.Add(curves, system, p);
        if (!rows.Region.IsPowered)
        {
            system.CloseRivers();
            return;
        }

        for (var i = 0; i < problem.Fuels.Length; i++)
            AddThermal(i);
        system.Close([]);
        Losses?.AddTangents(curves.LossTangents);
    }

    public ElasticLimits Rows { get; }

    public LossRows? Losses => system.Losses;

    private void AddThermal(int i) => system.AddThermal(i, (t, on) =>
        {
            var powerMW = system.Program.Continuous(Interval.AtLeast(0), problem.Scaling.Thermal(i));
            if (problem.Fuels[i].Burn is not { } burn)
                return powerMW;
            var fuel = system.Program.Continuous(Interval.AtLeast(0), problem.Scaling.Fuel(i));
            Curves.Enclose(system.Model, new(Kinds.FuelCurve, i, t), burn, on, powerMW, fuel, problem.Scaling.Fuel(i));
            system.Contracts.Burn(i, t, fuel);
            return powerMW;
        });
}
