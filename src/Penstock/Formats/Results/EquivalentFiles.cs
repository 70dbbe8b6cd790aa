using Penstock.Methods.EquivalentThermal;

namespace Penstock.Formats.Results;

/// <summary>An equivalent plant as JSON and as tables.</summary>
/// <param name="plant">The plant.</param>
/// <param name="units">The names of its units.</param>
/// <param name="atMW">The load asked about; null for the whole curve.</param>
internal sealed class EquivalentFiles(EquivalentPlant plant, string[] units, double? atMW)
{
    private const string JsonName = "equivalent.json";

    /// <summary>Always three, constant first.</summary>
    public static IEnumerable<double> Coefficients(EquivalentPiece piece) =>
        Enumerable.Range(0, 3).Select(k => piece.Cost.Coefficients.ElementAtOrDefault(k) + 0.0);

    public string Json() =>
        JsonText.Object(json =>
        {
            json.WriteNumber("min_mw", plant.MinMW);
            json.WriteNumberOrNull("max_mw", plant.MaxMW);
            json.WriteNumber("max_error", plant.MaxError);
            if (atMW is { } mw)
            {
                json.WriteNumber("load_mw", mw);
                json.WriteNumberOrNull("cost", plant.CostAt(mw));
                json.WriteNumberOrNull("marginal_cost", plant.MarginalCostAt(mw));
                json.WriteStartObject("split");
                foreach (var (unit, power) in units.Zip(plant.Split(mw)))
                    json.WriteNumber(unit, power);
                json.WriteEndObject();
                return;
            }

            json.WriteObjects("pieces", plant.Pieces, piece =>
            {
                json.WriteNumber("from_mw", piece.FromMW);
                json.WriteNumberOrNull("to_mw", piece.ToMW);
                json.WriteNumbers("cost", Coefficients(piece));
            });
        });

    /// <summary>Replaces the three files and the page in a folder, all or nothing.</summary>
    public void Write(string folder, Attachment page)
    {
        ResultFolder.Prepare(folder, page.File);
        using var swap = new FolderSwap(folder, JsonName);
        Stage(
            "equivalent-pieces.csv",
            ["from_mw", "to_mw", "c0", "c1", "c2"],
            plant.Pieces.Select(piece => Cells([piece.FromMW, piece.ToMW, .. Coefficients(piece)]))
        );
        Stage(
            "equivalent-distribution.csv",
            ["unit", "from_mw", "to_mw", "power_mw", "share"],
            units.SelectMany(
                (unit, i) =>
                    plant
                        .Distribution(i)
                        .Select(piece => Cells([piece.FromMW, piece.ToMW, piece.PowerMW, piece.Share]).Prepend(unit))
            )
        );
        swap.StageBytes(page.File.Name, page.Write);
        swap.Stage(JsonName, text => text.Write(Json()));
        swap.Commit();

        void Stage(string name, string[] header, IEnumerable<IEnumerable<string?>> rows) =>
            swap.Stage(name, text => CsvFile.Write(text, header, rows));

        static IEnumerable<string?> Cells(double[] numbers) =>
            numbers.Select(number => CsvFile.Text(double.IsFinite(number) ? number : null));
    }
}
