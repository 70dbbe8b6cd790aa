using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Physics;

namespace Penstock.Rolling;

/// <summary>
/// The state in which a run began, with its periods and the names of its items. Together with the run's schedule it
/// gives the state at any later period, so rolling does not need the earlier case, whose files may have been
/// overwritten since.
/// </summary>
internal sealed record RunStart
{
    // Two step lengths within this share are the same, written or summed in another way.
    private const double StepRounding = 1e-9;

    /// <summary>
    /// The period of the case's file, from 1, at which a rolled run began; null if the run began in the case's own
    /// state.
    /// </summary>
    public required int? RolledAtPeriod { get; init; }

    public required DateTimeOffset? Start { get; init; }

    public required ImmutableArray<double> StepH { get; init; }

    public required WaterUnits Units { get; init; }

    public required ImmutableArray<UnitStart> ThermalUnits { get; init; }

    public required ImmutableArray<PlantStart> HydroPlants { get; init; }

    public required ImmutableArray<ReservoirStart> Reservoirs { get; init; }

    public required ImmutableArray<WaterwayStart> Waterways { get; init; }

    public required ImmutableArray<ContractStart> FuelContracts { get; init; }

    public required ImmutableArray<string> Buses { get; init; }

    public required ImmutableArray<string> Lines { get; init; }

    public required ImmutableArray<string> Renewables { get; init; }

    public required ImmutableArray<string> Markets { get; init; }

    /// <summary>Absent from the file of a run that has none, as are the constraints.</summary>
    public ImmutableArray<ItemStart> Items
    {
        get => field.IsDefault ? [] : field;
        init;
    }

    public ImmutableArray<ConstraintStart> Constraints
    {
        get => field.IsDefault ? [] : field;
        init;
    }

    public static RunStart Of(Case @case)
    {
        int[] periods = [.. Enumerable.Range(0, @case.Periods)];
        ImmutableArray<double> Steps(ImmutableArray<double> stated) => stated.IsEmpty ? [@case.StepH[0]] : stated;
        return new()
        {
            RolledAtPeriod = @case.RolledAtPeriod,
            Start = @case.Start?.Moment,
            StepH = [.. periods.Select(t => @case.StepH[t])],
            Units = @case.Units,
            ThermalUnits =
            [
                .. @case.ThermalUnits.Select(unit => new UnitStart(
                    unit.Name,
                    unit.Initial,
                    [.. periods.Where(unit.IsOut).Select(t => t + 1)]
                )),
            ],
            HydroPlants =
            [
                .. @case.HydroPlants.Select(plant => new PlantStart(
                    plant.Name,
                    plant.Reservoir,
                    [.. plant.Units.Select(group => new GroupStart(group.Count, group.InitiallyOn))]
                )),
            ],
            Reservoirs =
            [
                .. @case.Reservoirs.Select(r => new ReservoirStart(
                    r.Name,
                    r.InitialVolume,
                    r.PastRelease,
                    r.Spillway?.PastFlow ?? [],
                    Steps(r.PastStepH),
                    r.BudgetUsedBefore
                )),
            ],
            Waterways =
            [
                .. @case.Waterways.Select(way => new WaterwayStart(way.Name, way.PastFlow, Steps(way.PastStepH))),
            ],
            FuelContracts =
            [
                .. @case.FuelContracts.Select(contract => new ContractStart(contract.Name, contract.UsedBefore)),
            ],
            Buses = [.. @case.Buses.Select(bus => bus.Name)],
            Lines = [.. @case.Lines.Select(line => line.Name)],
            Renewables = [.. @case.Renewables.Select(source => source.Name)],
            Markets = [.. @case.Markets.Select(market => market.Name)],
            Items = ItemStart.AllOf(@case),
            Constraints = ConstraintStart.AllOf(@case),
        };
    }

    public ImmutableArray<ItemStart> ItemsOf(Component component) =>
        [.. Items.Where(item => item.Component == component.List)];

    /// <summary>The items of a component that has item schedules, which the outline lacks.</summary>
    public IEnumerable<string> NamesOf(Component component) => ItemsOf(component).Select(item => item.Name);

    /// <summary>
    /// The same for the rolled case as it is written to a file, which has already lost its first periods, and from its
    /// contracts what they burnt.
    /// </summary>
    public RunStart ForItsOwnCase() =>
        this with
        {
            RolledAtPeriod = RolledAtPeriod is null ? null : 1,
            FuelContracts = [.. FuelContracts.Select(contract => contract with { UsedBefore = null })],
        };

    /// <summary>Whether the run's periods are as long as those of the case, from one of them to its end.</summary>
    public bool HasStepsOf(Case @case, int first) =>
        first >= 0
        && first + StepH.Length == @case.Periods
        && StepH.Index().All(step => Math.Abs(step.Item - @case.StepH[first + step.Index]) <= StepRounding * step.Item);

    /// <summary>
    /// The valid case that a rolled run solves: the rest of this one, in this state. Null if there are errors.
    /// </summary>
    public Case? ApplyTo(Case @case, out ImmutableArray<InputProblem> errors)
    {
        var skipped = RolledAtPeriod.GetValueOrDefault(1) - 1;
        if (
            !HasStepsOf(@case, skipped)
            || Units != @case.Units
            || (Start is not null && @case.Start is not null && Timeline.Of(@case)[skipped] != Start)
        )
        {
            errors =
            [
                new()
                {
                    Message =
                        "the run was rolled from a case with other periods, times or units. "
                        + "Name the case that it was made for.",
                },
            ];
            return null;
        }

        var rest = LaterPeriods.Of(@case, skipped);
        var unknown = new List<string>();
        var rolled = rest with
        {
            RolledAtPeriod = (@case.RolledAtPeriod ?? 1) + skipped,
            ThermalUnits = Each(
                rest.ThermalUnits,
                unit => unit.Name,
                ThermalUnits,
                (unit, start) => unit with { Initial = start.Initial }
            ),
            HydroPlants = Each(
                rest.HydroPlants,
                plant => plant.Name,
                HydroPlants,
                (plant, start) => start.ApplyTo(plant, rest)
            ),
            Reservoirs = Each(
                rest.Reservoirs,
                reservoir => reservoir.Name,
                Reservoirs,
                (reservoir, start) => start.ApplyTo(reservoir, rest.Periods)
            ),
            Waterways = Each(
                rest.Waterways,
                way => way.Name,
                Waterways,
                (way, start) => way with { PastFlow = start.PastFlow, PastStepH = start.PastStepH }
            ),
            FuelContracts = Each(
                rest.FuelContracts,
                contract => contract.Name,
                FuelContracts,
                (contract, start) => start.UsedBefore is { } used ? contract.After(used) : contract
            ),
            Constraints = Each(
                rest.Constraints,
                constraint => constraint.Name,
                Constraints,
                (constraint, start) => start.ApplyTo(constraint)
            ),
        };
        var items = Items.ToDictionary(item => (item.Component, item.Name));
        foreach (var (component, item, name) in Components.ScheduledItems(rest))
        {
            if (items.TryGetValue((component.List, name), out var start))
                rolled = start.ApplyTo(rolled, component, item);
            else if (component.HasDecisions)
                unknown.Add(Words.Quote(name));
        }

        errors =
            unknown.Count > 0
                ?
                [
                    new()
                    {
                        Message =
                            $"the run was rolled without {Words.List(unknown, most: 5)}. "
                            + "Name the case that it was made for.",
                    },
                ]
                :
                [
                    .. CaseValidator
                        .Validate(rolled)
                        .Errors.Select(error =>
                            error with
                            {
                                Message = $"as carried over from the earlier schedule: {error.Message}",
                            }
                        ),
                ];
        return errors.IsEmpty ? rolled : null;

        ImmutableArray<T> Each<T, TStart>(
            ImmutableArray<T> items,
            Func<T, string> name,
            ImmutableArray<TStart> starts,
            Func<T, TStart, T> apply
        )
            where TStart : IItemStart
        {
            var byName = starts.ToDictionary(start => start.Name);
            unknown.AddRange(items.Select(name).Except(byName.Keys).Select(Words.Quote));
            return [.. items.Select(item => byName.TryGetValue(name(item), out var start) ? apply(item, start) : item)];
        }
    }

    /// <summary>Enough of a case to read the run's tables by, and to count its starts. It is not valid.</summary>
    public Case Outline() =>
        new()
        {
            Periods = StepH.Length,
            StepH = [.. StepH],
            ThermalUnits =
            [
                .. ThermalUnits.Select(unit => new ThermalUnit
                {
                    Name = unit.Name,
                    Cost = CostCurve.FromPolynomial(0),
                    Initial = unit.Initial,
                }),
            ],
            HydroPlants =
            [
                .. HydroPlants.Select(plant => new HydroPlant
                {
                    Name = plant.Name,
                    Reservoir = plant.Reservoir,
                    Units =
                    [
                        .. plant.Units.Select(group => new HydroUnitGroup
                        {
                            Count = group.Count,
                            InitiallyOn = group.InitiallyOn,
                            Production = new DischargeCurve(new(0)),
                        }),
                    ],
                }),
            ],
            Reservoirs =
            [
                .. Reservoirs.Select(reservoir => new Reservoir { Name = reservoir.Name, InitialVolume = 0 }),
            ],
            Waterways = [.. Waterways.Select(way => new Waterway { Name = way.Name, From = "" })],
            Buses = [.. Buses.Select(name => new Bus { Name = name })],
            Lines =
            [
                .. Lines.Select(name => new Line
                {
                    Name = name,
                    From = "",
                    To = "",
                }),
            ],
            Renewables = [.. Renewables.Select(name => new Renewable { Name = name, AvailableMW = 0 })],
            Markets = [.. Markets.Select(name => new Market { Name = name })],
        };
}
