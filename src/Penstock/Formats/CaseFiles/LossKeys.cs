using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Formats.CaseFiles;

/// <summary>The loss formula in a case file.</summary>
internal static class LossKeys
{
    public static Section<LossFormula> Formula { get; } =
        new Section<LossFormula>(() => new() { Sources = [], B = [] })
            .Key(
                "sources",
                l => l.Sources,
                Kind.List(Kind.Text),
                "",
                "Default: every thermal unit, then every hydro plant"
            )
            .Key(
                "b",
                l => l.B,
                Kind.List(Kind.Coefficients).Required("Give a row of coefficients for each source."),
                "1/MW",
                "A row and a column for each source"
            )
            .Key("b0", l => l.B0, Kind.Coefficients, "", "One number for each source")
            .Key("b00", l => l.B00, Kind.Number, "MW", "The constant loss")
            .Key("base_mva", Kind.Number, "MVA", "The base, if the coefficients are in per unit")
            .Reading(FinishReading);

    private static LossFormula FinishReading(Fields f, LossFormula formula)
    {
        // In per unit, loss/S = (P/S)ᵀ·B·(P/S) + B0·P/S + B00.
        var baseMVA = f.Get<double?>("base_mva") ?? 1;
        if (!(baseMVA > 0))
        {
            f["base_mva"]!.Refuse(
                $"{Words.Number(baseMVA)} must be above zero. Leave it out if the coefficients are for powers in MW."
            );
            baseMVA = 1;
        }

        var @case = f.Draft.Case;
        return formula with
        {
            Sources = f["sources"] is not null
                ? formula.Sources
                : [.. @case.ThermalUnits.Select(unit => unit.Name), .. @case.HydroPlants.Select(plant => plant.Name)],
            B = [.. formula.B.Select(row => row.Select(b => b / baseMVA).ToImmutableArray())],
            B00 = formula.B00 * baseMVA,
        };
    }
}
