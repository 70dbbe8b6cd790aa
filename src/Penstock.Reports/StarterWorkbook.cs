using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Penstock.Reports;

/// <summary>The starter case as a workbook. A test holds it equal to the one in YAML.</summary>
internal static class StarterWorkbook
{
    private static readonly int[] DemandMW =
    [
        310,
        300,
        290,
        290,
        300,
        320,
        370,
        420,
        450,
        460,
        460,
        460,
        450,
        450,
        440,
        450,
        480,
        520,
        540,
        520,
        480,
        420,
        370,
        330,
    ];
    private static readonly int[] SolarMW =
    [
        0,
        0,
        0,
        0,
        0,
        0,
        5,
        20,
        40,
        60,
        75,
        80,
        80,
        75,
        60,
        40,
        20,
        5,
        0,
        0,
        0,
        0,
        0,
        0,
    ];
    private static readonly DateTime Start = new(2026, 6, 1);

    private static (string Name, object?[][] Rows)[] Sheets =>
        [
            (
                "case",
                [
                    ["key", "value", "note"],
                    ["format", 1, "A starter case with synthetic numbers: change it into your own system."],
                    ["name", "starter"],
                    ["start", Start, "The timestamps on the sheet series must cover the periods from here on."],
                    ["time_zone", "UTC", "Or a name such as America/Sao_Paulo."],
                    ["periods", 24],
                    ["step_h", 1, "Series with another step are averaged onto the periods."],
                    [
                        "demand_mw",
                        "{sheet: series, column: demand}",
                        "A series is one number, or a column of another sheet or file.",
                    ],
                    ["shortage_cost", 3000, "For each MWh unserved."],
                ]
            ),
            (
                "series",
                [
                    ["timestamp", "demand", "solar"],
                    .. DemandMW.Select((mw, t) => new object[] { Start.AddHours(t), mw, SolarMW[t] }),
                ]
            ),
            (
                "thermal_units",
                [
                    [
                        "name",
                        "min_mw",
                        "max_mw",
                        "cost[1]",
                        "cost[2]",
                        "cost[3]",
                        "startup_cost",
                        "min_up_h",
                        "min_down_h",
                        "initial.on",
                        "initial.hours",
                        "initial.power_mw",
                        "note",
                    ],
                    [
                        "Coal",
                        120,
                        320,
                        900,
                        26,
                        0.01,
                        6000,
                        6,
                        6,
                        true,
                        24,
                        280,
                        "An hour at P MW costs 900 + 26 P + 0.01 P^2.",
                    ],
                    [
                        "Gas",
                        30,
                        150,
                        300,
                        70,
                        null,
                        500,
                        null,
                        null,
                        false,
                        8,
                        null,
                        "An empty cell leaves its key out.",
                    ],
                ]
            ),
            (
                "renewables",
                [
                    ["name", "available_mw.sheet", "available_mw.column"],
                    ["Solar", "series", "solar"],
                ]
            ),
            (
                "reservoirs",
                [
                    [
                        "name",
                        "min_volume",
                        "max_volume",
                        "initial_volume",
                        "min_final_volume",
                        "inflow",
                        "forebay_m[1]",
                        "forebay_m[2]",
                        "tailrace_m",
                        "note",
                    ],
                    [
                        "Lake",
                        40,
                        120,
                        90,
                        88,
                        110,
                        280,
                        0.1,
                        200,
                        "Volumes are in hm3 and flows in m3/s. The level is 280 + 0.1 × volume.",
                    ],
                ]
            ),
            (
                "hydro_plants",
                [
                    [
                        "name",
                        "reservoir",
                        "units.count",
                        "units.min_flow",
                        "units.max_flow",
                        "units.efficiency",
                        "note",
                    ],
                    ["Lake", "Lake", 2, 30, 90, 0.9, "A plant has a row for each group of identical units."],
                    ["Lake", "Lake", 1, 10, 40, 0.87],
                ]
            ),
        ];

    public static void Write(Stream file) => Fill(file).GetAwaiter().GetResult();

    private static async Task Fill(Stream file)
    {
        await using var book = await Spreadsheet.CreateNewAsync(file);
        var heading = book.AddStyle(new() { Font = { Bold = true } });
        var date = book.AddStyle(new() { Format = NumberFormat.Custom("yyyy-mm-dd hh:mm") });
        foreach (var (name, rows) in Sheets)
        {
            var options = new WorksheetOptions { FrozenRows = 1 };
            for (var column = 0; column < rows[0].Length; column++)
                options.Column(column + 1).Width = 3 + rows.Max(row => $"{row.ElementAtOrDefault(column)}".Length);
            await book.StartWorksheetAsync(name, options);
            foreach (var row in rows)
                await book.AddRowAsync(Array.ConvertAll(row, value => CellOf(value, row == rows[0] ? heading : null)));
        }

        await book.FinishAsync();

        Cell CellOf(object? value, StyleId? style) =>
            value switch
            {
                int number => new(number),
                double number => new(number),
                bool truth => new(truth),
                DateTime time => new(time, date),
                _ => new((string?)value, style),
            };
    }
}
