using System.Text;
using Penstock.Formats;
using Penstock.Formats.Matpower;
using Penstock.Tests.Formats.Tables;

namespace Penstock.Tests.Formats;

/// <summary>
/// Seeded damage to valid files: a reader may refuse them, but must not throw or hang. PENSTOCK_FUZZ multiplies the
/// number of runs.
/// </summary>
public class FuzzTests
{
    private const int MostMilliseconds = 600_000;

    private const string TabledCase = """
        format: 1
        start: 2026-10-25 01:00
        end: 2026-10-25 04:00
        time_zone: Europe/Oslo
        demand_mw: {file: series.csv, column: mw}
        reserve_mw: {file: hours.csv, column: mw, timestamps: end}
        thermal_units: {file: units.csv}
        reservoirs: [{name: R, initial_volume: 1, inflow: {ensemble: series.csv}}]
        """;

    private const string Network = """
        function mpc = two
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 10 0 0 1 1 0 230 1 1.1 0.9];
        mpc.gen = [1 0 0 99 -99 1 100 1 200 0];
        mpc.branch = [1 2 0.01 0.1 0 0 0 0 0 0 1];
        mpc.gencost = [2 0 0 3 0.01 20 5];
        mpc.bus_name = {'A'; 'B'};
        define_constants;
        mpc.bus(:, [PD QD]) = mpc.bus(1:end, [PD, QD]) * sqrt(2) ./ -(3 ^ 2); % scaled
        """;

    private static readonly Dictionary<string, byte[]> Tables = new()
    {
        ["series.csv"] =
            "Load\ntime;mw\n25.10.2026 01:00;1.000,5\n25.10.2026 02:00;2\n25.10.2026 02:00;3\n2026-10-25T03:00+01:00;4\n"u8.ToArray(),
        ["hours.csv"] = "date,hour,mw\n10/25/26,2,0\n10/25/26,3,0\n10/25/26,4,0\n10/25/26,5,0\n"u8.ToArray(),
        ["units.csv"] =
            "name;cost[1];cost[2];cost.points;initial.on;cold_starts.after_h;cold_starts.cost;reserve_mw\nA;1;2,5;;yes;4;10;{file: hours.csv, column: mw, timestamps: end}\n;;;;;8;20\nB;;;[[0, 1], [2, 3]]\n"u8.ToArray(),
    };

    private static readonly byte[][] Splinters = Array.ConvertAll(
        [
            "[",
            "]",
            "{",
            "}",
            "(",
            ")",
            ",",
            ";",
            ":",
            ".",
            "-",
            "\"",
            "'",
            "\n",
            "\t",
            " ",
            "0",
            "9999",
            "1e308",
            "-1",
            "NaN",
            "null",
            "&a ",
            "*a",
            "<<: ",
            "<",
            "/",
            "\u0303",
            "\0",
            "end",
            "24:00",
            "file: ",
            "sep=",
            "%",
        ],
        Encoding.UTF8.GetBytes
    );

    private static int Scale =>
        int.TryParse(Environment.GetEnvironmentVariable("PENSTOCK_FUZZ"), out var scale) ? scale : 1;

    [Theory(Timeout = MostMilliseconds)]
    [InlineData("examples/three-plant-river.yaml")]
    [InlineData("tests/Penstock.Tests/Fixtures/every-rule/case.json")]
    public Task Cases(string path)
    {
        var bytes = File.ReadAllBytes(Path.Combine(Repository.Root, path));
        return Fuzz(
            400,
            random => IsRead(new(path, Damaged(bytes, random), Tables)),
            TestContext.Current.CancellationToken
        );
    }

    [Fact(Timeout = MostMilliseconds)]
    public Task Csv_tables_and_dates() =>
        Fuzz(
            2000,
            random =>
            {
                var (text, victim) = (Encoding.UTF8.GetBytes(TabledCase), random.Next(Tables.Count + 1));
                return IsRead(
                    new(
                        "a.yaml",
                        victim == Tables.Count ? Damaged(text, random) : text,
                        Tables
                            .Index()
                            .ToDictionary(
                                table => table.Item.Key,
                                table => table.Index == victim ? Damaged(table.Item.Value, random) : table.Item.Value
                            )
                    )
                );
            },
            TestContext.Current.CancellationToken
        );

    [Fact(Timeout = MostMilliseconds)]
    public Task Workbooks()
    {
        var bytes = WorkbookTests.Sample();
        return Fuzz(
            600,
            random =>
                IsRead(
                    new(
                        "a.xlsx",
                        random.Next(4) == 0
                            ? Damaged(bytes, random)
                            : WorkbookTests.Rewritten(
                                bytes,
                                parts => parts[random.Next(parts.Count)],
                                (xml, writer) =>
                                    writer.Write(Encoding.UTF8.GetString(Damaged(Encoding.UTF8.GetBytes(xml), random)))
                            ),
                        Tables
                    )
                ),
            TestContext.Current.CancellationToken
        );
    }

    [Fact(Timeout = MostMilliseconds)]
    public Task Matpower_files() =>
        Fuzz(
            2000,
            random =>
            {
                var file = new MatpowerFile("a.m", () =>
                    Encoding.Latin1.GetString(Damaged(Encoding.Latin1.GetBytes(Network), random))
                );
                return file.Errors.IsEmpty
                    && !file.WithGenerators(
                        new() { Periods = 2, Buses = file.Buses(1) },
                        mustRun: true
                    ).ThermalUnits.IsEmpty;
            },
            TestContext.Current.CancellationToken
        );

    [Fact(Timeout = MostMilliseconds)]
    public async Task Schedules()
    {
        using var files = Scratch.EveryRule();
        var (@case, bytes) = (files.Case(), File.ReadAllBytes(files["hydro.csv"]));
        await Fuzz(
            300,
            random =>
            {
                File.WriteAllBytes(files["hydro.csv"], Damaged(bytes, random));
                return ResultFolder.Read(files.Folder, @case).Errors.IsEmpty;
            },
            TestContext.Current.CancellationToken
        );
    }

    private static bool IsRead(CaseSource source) => CaseReader.Parse(source).Case is not null;

    // Some damage must be refused and some survived, or the files did not reach the reader's depths.
    private static Task Fuzz(int runs, Func<Random, bool> read, CancellationToken cancellation) =>
        Task.Run(
            () =>
            {
                var accepted = 0;
                for (var seed = 0; seed < runs * Scale && !cancellation.IsCancellationRequested; seed++)
                {
                    if (Record.Exception(() => accepted += read(new(seed)) ? 1 : 0) is { } fault)
                        Assert.Fail($"Seed {seed}: {fault}");
                }

                Assert.InRange(accepted, 1, runs * Scale - 1);
            },
            cancellation
        );

    private static byte[] Damaged(byte[] bytes, Random random)
    {
        for (var changes = random.Next(1, 4); changes > 0 && bytes.Length > 0; changes--)
        {
            var at = random.Next(bytes.Length);
            var end = Math.Min(bytes.Length, at + random.Next(1, 12));
            bytes = random.Next(7) switch
            {
                0 => [.. bytes[..at], .. bytes[end..]],
                1 => [.. bytes[..end], .. bytes[at..]],
                2 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                3 =>
                [
                    .. bytes.Select(
                        (old, i) =>
                            i >= at && i < end && char.IsAsciiDigit((char)old) ? (byte)random.Next('0', '9' + 1) : old
                    ),
                ],
                4 =>
                [
                    .. bytes[..at],
                    .. Enumerable
                        .Repeat(Splinters[random.Next(Splinters.Length)], random.Next(2, 100))
                        .SelectMany(splinter => splinter),
                    .. bytes[at..],
                ],
                _ => [.. bytes[..at], .. Splinters[random.Next(Splinters.Length)], .. bytes[random.Next(at, end)..]],
            };
        }

        return bytes;
    }
}
