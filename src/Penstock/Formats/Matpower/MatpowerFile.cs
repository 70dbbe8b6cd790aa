using System.Collections.Immutable;
using System.Numerics;
using System.Text;
using Penstock.Cases;
using Penstock.Cases.Validation;

namespace Penstock.Formats.Matpower;

/// <summary>
/// The network in a MATPOWER case file, without whatever is out of service. A bus is named by its number and a branch
/// by its row.
/// Nothing but the errors may be used unless there are none.
/// </summary>
internal sealed class MatpowerFile
{
    private const int MostErrors = 50;
    private const int LoadBus = 1;
    private const int ReferenceBus = 3;
    private const int IsolatedBus = 4;

    private readonly string file;
    private readonly List<InputProblem> errors = [];
    private readonly List<InputProblem> warnings = [];
    private readonly Dictionary<double, TableRow> busRows = [];
    private readonly Script script = new("");
    private TableRow[] generators = [];
    private Complex[] generationMVA = [];

    public MatpowerFile(string file, Func<string> text)
    {
        this.file = file;
        try
        {
            script =
                text() is var source && !string.IsNullOrWhiteSpace(source)
                    ? new(source)
                    : throw new MalformedFileException("the file is empty.");
        }
        catch (MalformedFileException fault)
        {
            errors.Add(fault.In(file));
        }

        errors.AddRange(
            script.Faults.Select(fault =>
                fault.In(file) with
                {
                    Message =
                        $"this statement cannot be evaluated: {fault.Message}. "
                        + "Correct it, or load the file in MATPOWER and write it out with savecase.",
                }
            )
        );
        if (errors.Count == 0)
            ReadTables();
        if (errors.Count == 0)
            errors.AddRange(AcIslands.Faults(Buses(1), Network).Select(fault => new InputProblem { Message = fault }));
    }

    public ImmutableArray<InputProblem> Errors =>
        [
            .. errors
                .Distinct()
                .OrderBy(error => error.Line)
                .GroupBy(error => error.Item is null ? error : error with { Line = null, Item = null })
                .Select(SummedUp)
                .Take(MostErrors)
                .Select(error => error with { File = file }),
        ];

    public ImmutableArray<InputProblem> Warnings => [.. warnings.Select(warning => warning with { File = file })];

    public AcNetwork Network { get; private set; } = new() { Branches = [] };

    /// <summary>The power that the file's generators put in at each bus.</summary>
    public double[] GenerationMW => Array.ConvertAll(generationMVA, power => power.Real);

    private ImmutableArray<Bus> BaseBuses { get; set; } = [];

    public static MatpowerFile Read(string path) =>
        new(path, () => TextFile.Read(path, FileLimits.Megabytes, FallbackFor(path)));

    /// <summary>
    /// In a MATLAB file only comments and labels can hold letters beyond ASCII, so a guess at an old code page does no
    /// harm.
    /// </summary>
    public static Encoding? FallbackFor(string path) =>
        path.EndsWith(".m", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1 : null;

    /// <summary>
    /// The buses, with their loads times a profile. The fixed reactive power of generators at a load bus comes off its
    /// demand.
    /// </summary>
    public ImmutableArray<Bus> Buses(Series profile) =>
        [
            .. BaseBuses.Select(
                (bus, b) =>
                    bus with
                    {
                        DemandMW = profile.Map(share => share * bus.DemandMW[0]),
                        DemandMVAr = profile.Map(share =>
                            share * bus.DemandMVAr[0] - (bus.VoltagePu is null ? generationMVA[b].Imaginary : 0)
                        ),
                    }
            ),
        ];

    /// <summary>
    /// A case that has the file's buses, with the generators in service added, named G and their row. What keeps them
    /// out is added to the errors.
    /// </summary>
    public Case WithGenerators(Case @case, bool mustRun) =>
        new Generators(@case, mustRun, warnings).AddedToCase(
            generators,
            TableRow.Of(script, "gencost", "COST", errors)
        );

    private static InputProblem SummedUp(IEnumerable<InputProblem> alike) =>
        alike.First() with
        {
            Message = alike.First().Message + TableRow.MoreLikeIt(alike.Count() - 1),
        };

    private void ReadTables()
    {
        foreach (var row in TableRow.Of(script, "bus", "VA", errors))
        {
            row.Read("BUS_TYPE", type => type is LoadBus or 2 or ReferenceBus or IsolatedBus, "is not 1, 2, 3 or 4");
            var number = row.Read("BUS_I", x => double.IsInteger(x) && x >= 0, "is not a whole number");
            if (!busRows.TryAdd(number, row))
                row.Refuse(
                    "BUS_I",
                    $"bus {Words.Number(number)} is also in row {busRows[number].Number}. Renumber one of them."
                );
        }

        var generatorRows = TableRow.Of(script, "gen", "PMIN", errors);
        var branchRows = TableRow.Of(script, "branch", "BR_STATUS", errors);
        var baseMVA = script["baseMVA"]?.Scalar ?? 0;
        if (!(baseMVA > 0 && double.IsFinite(baseMVA)))
            errors.Add(
                new()
                {
                    Line = script["baseMVA"]?.Lines.FirstOrDefault(),
                    Field = "mpc.baseMVA",
                    Message = "must be one number above zero, such as 100.",
                }
            );
        if (script["dcline"] is { Rows.Length: > 0 } links)
            warnings.Add(
                new()
                {
                    Line = links.Lines[0],
                    Field = "mpc.dcline",
                    Message = "DC lines are left out, as in MATPOWER unless they are switched on.",
                }
            );
        if (busRows.Count == 0)
            return;

        generators = Array.FindAll(generatorRows, row => IsLive(row, "GEN_BUS") && row["GEN_STATUS"] > 0);
        Network = new()
        {
            BaseMVA = baseMVA,
            Branches =
            [
                .. branchRows
                    .Where(row => IsLive(row, "F_BUS") & IsLive(row, "T_BUS") && row["BR_STATUS"] != 0)
                    .Select(ReadBranch),
            ],
        };
        var live = busRows.Where(bus => bus.Value["BUS_TYPE"] != IsolatedBus).OrderBy(bus => bus.Value.Number).ToList();
        var at = generators.ToLookup(row => row["GEN_BUS"]);
        BaseBuses = [.. live.Select(bus => ReadBus(bus.Value, [.. at[bus.Key]]))];
        generationMVA =
        [
            .. live.Select(bus => new Complex(at[bus.Key].Sum(row => row["PG"]), at[bus.Key].Sum(row => row["QG"]))),
        ];
        if (errors.Count == 0)
            ReplaceIdleReferences([.. live.Select(bus => bus.Value)]);
        if (live.Count == 0)
            errors.Add(new() { Field = "mpc.bus", Message = "every bus is isolated (type 4). Put some in service." });
    }

    // As in MATPOWER's bustypes, a reference bus without a generator in service is a load bus, and if no other is left
    // the first bus that holds its voltage takes over. Here that is done island by island.
    private void ReplaceIdleReferences(TableRow[] rows)
    {
        foreach (var (b, row) in rows.Index())
        {
            if (row["BUS_TYPE"] != ReferenceBus || BaseBuses[b].VoltagePu is not null)
                continue;
            var name = BaseBuses[b].Name;
            var island = AcIslands.Of(BaseBuses, Network).First(buses => buses.Contains(name)).ToHashSet();
            var successor = BaseBuses
                .Where(bus => bus.VoltagePu is not null && island.Contains(bus.Name))
                .OrderBy(bus => !bus.IsReference)
                .FirstOrDefault();
            var cause = $"reference bus {name} has no generator in service";
            if (successor is null)
            {
                row.Refuse(
                    "BUS_TYPE",
                    $"{cause}, and no bus of type 2 in its island has one. Put a generator in service."
                );
                continue;
            }

            BaseBuses = BaseBuses.Replace(successor, successor with { IsReference = true });
            warnings.Add(
                row.Problem(
                    "BUS_TYPE",
                    $"{cause}. As in MATPOWER, it is a load bus, and bus {successor.Name} is the reference."
                )
            );
        }
    }

    private bool IsLive(TableRow row, string column) =>
        busRows.TryGetValue(row.Read(column, busRows.ContainsKey, "is not a bus in mpc.bus"), out var bus)
        && bus["BUS_TYPE"] != IsolatedBus;

    // As in MATPOWER, a bus holds its voltage only with a generator in service, and the last of several sets it.
    private static Bus ReadBus(TableRow row, TableRow[] running)
    {
        var holds = row["BUS_TYPE"] != LoadBus && running.Length > 0;
        foreach (var generator in running)
            generator.Read("QMIN", least => !(least > generator.Limit("QMAX")), "is above QMAX");
        return new()
        {
            Name = Words.Number(row["BUS_I"]),
            IsReference = holds && row["BUS_TYPE"] == ReferenceBus,
            DemandMW = row["PD"],
            DemandMVAr = row["QD"],
            ShuntMW = row["GS"],
            ShuntMVAr = row["BS"],
            VoltagePu = holds
                ? running[^1].Read("VG", pu => pu > 0 && double.IsFinite(pu), "is not a voltage above zero")
                : null,
            MinMVAr = running.Sum(generator => generator.Limit("QMIN")),
            MaxMVAr = running.Sum(generator => generator.Limit("QMAX")),
            StartVoltagePu = Complex.FromPolarCoordinates(
                row["VM"] > 0 ? row["VM"] : 1,
                double.DegreesToRadians(row["VA"])
            ),
        };
    }

    // A ratio or a rating of zero means that there is none.
    private static Branch ReadBranch(TableRow row) =>
        new()
        {
            Name = $"{row.Number}",
            From = Words.Number(row["F_BUS"]),
            To = Words.Number(row.Read("T_BUS", bus => bus != row["F_BUS"], "is also where the branch starts")),
            ResistancePu = row["BR_R"],
            ReactancePu = row.Read(
                "BR_X",
                x => double.IsFinite(x) && (x != 0 || row["BR_R"] != 0),
                "leaves the branch without a finite impedance other than zero"
            ),
            ChargingPu = row["BR_B"],
            Tap = row.Read("TAP", tap => tap >= 0 && double.IsFinite(tap), "is not a ratio of zero or more")
                is > 0
                    and var ratio
                ? ratio
                : 1,
            ShiftDeg = row["SHIFT"],
            RatingMVA = row.Limit("RATE_A") is > 0 and var rating ? rating : double.PositiveInfinity,
        };
}
