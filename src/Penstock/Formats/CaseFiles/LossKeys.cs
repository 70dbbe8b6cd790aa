using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>The loss formula in a case file.</summary>
internal static class LossKeys
{
    public static LossFormula Read(Value item, Case @case)
    {
        var f = item.Fields("sources", "b", "b0", "b00", "base_mva");

        // In per unit, loss/S = (P/S)ᵀ·B·(P/S) + B0·P/S + B00.
        var baseMVA = f["base_mva"]?.Number() ?? 1;
        if (!(baseMVA > 0))
        {
            f["base_mva"]!.Refuse(
                $"{Words.Number(baseMVA)} must be above zero. Leave it out if the coefficients are for powers in MW."
            );
            baseMVA = 1;
        }

        return new()
        {
            Sources = f["sources"]?.List(source => source.Text())
                ?? [.. @case.ThermalUnits.Select(unit => unit.Name), .. @case.HydroPlants.Select(plant => plant.Name)],
            B = f.Required("b", "Give a row of coefficients for each source.")
                .List(row => row.Numbers().Select(b => b / baseMVA).ToImmutableArray()),
            B0 = [.. f["b0"]?.Numbers() ?? []],
            B00 = f.Number("b00") * baseMVA,
        };
    }
}
