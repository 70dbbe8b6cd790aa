using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>Renewables: min(t) ≤ P(t) ≤ available(t), at no cost.</summary>
internal static class RenewableRows
{
    public static void Add(Formulation model)
    {
        foreach (var (k, unit) in model.Case.Renewables.Index())
        {
            var output = new ItemResult(Components.Renewables, k, Column.PowerMW);
            var unitMW = model.PowerUnit(unit.AvailableMW.Max());
            var powerMW = model.Problem.EachPeriod(t =>
            {
                model.Label(output, t);
                var power = model.Variable(Interval.AtLeast(0), new(unit.MinMW[t], unit.AvailableMW[t]), unitMW);
                var bounds = new Interval(
                    unit.MinMW[t] > 0 ? unit.MinMW[t] : double.NegativeInfinity,
                    unit.AvailableMW[t]
                );
                model.Between(Kinds.RenewableMin, Kinds.RenewableAvailable, k, t, power, bounds);
                return power;
            });
            model.Inject(unit.Bus, t => powerMW[t]);
            model.Publish(output, powerMW, unitMW);
            model.Publish(output with { Column = Column.AvailableMW }, t => unit.AvailableMW[t], unitMW);
        }
    }
}
