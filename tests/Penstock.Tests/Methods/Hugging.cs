using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Schedules;

namespace Penstock.Tests.Methods;

/// <summary>
/// Makes some limits of a case soft, and draws limits of every kind in until the audit only just passes a schedule.
/// </summary>
internal sealed class Hugging(Schedule schedule, int seed)
{
    private const int Draws = 40;
    private const double Far = 1000;

    private readonly Random random = new(seed);

    public Case Around(Case @case)
    {
        (int Items, LimitKind[] Kinds)[] families =
        [
            (1, [Kinds.Reserve]),
            (@case.Lines.Length, [Kinds.LineForward]),
            (@case.Markets.Length, [Kinds.MaxBuy, Kinds.MaxSell]),
            (@case.OutputGroups.Length, [Kinds.GroupMin, Kinds.GroupMax]),
            (@case.Waterways.Length, [Kinds.WayMin, Kinds.WayMax]),
            (
                @case.Reservoirs.Length,
                [
                    Kinds.MinVolume,
                    Kinds.MaxVolume,
                    Kinds.MinFinal,
                    Kinds.MaxSpill,
                    Kinds.MinRelease,
                    Kinds.MaxRelease,
                    Kinds.ReleaseUp,
                    Kinds.ReleaseDown,
                ]
            ),
            (
                @case.ThermalUnits.Length,
                [
                    Kinds.ThermalMax,
                    Kinds.ThermalAvailable,
                    Kinds.ThermalReserve,
                    Kinds.RampUp,
                    Kinds.RampDown,
                    Kinds.StartupPower,
                    Kinds.ShutdownPower,
                    Kinds.MinUp,
                    Kinds.MinDown,
                ]
            ),
            (
                @case.HydroPlants.Length,
                [
                    Kinds.PlantMax,
                    Kinds.PlantAvailable,
                    Kinds.PlantReserve,
                    Kinds.UnitMinFlow,
                    Kinds.UnitMaxFlow,
                    Kinds.UnitMin,
                    Kinds.UnitMax,
                    Kinds.UnitAvailable,
                ]
            ),
        ];
        if (random.Next(3) == 0)
            @case = WithSoftTarget(@case);
        Limit[] limits =
        [
            .. from family in families
            from kind in family.Kinds
            from item in Enumerable.Range(0, family.Items)
            select new Limit(kind, item, 0),
        ];
        return random
            .GetItems(limits, Draws)
            .Aggregate(@case, (tighter, limit) =>
                DrawnIn(
                    random.Next(2) == 0 ? Softened(tighter, limit) : tighter,
                    limit with
                    {
                        Period = random.Next(@case.Periods),
                    }
                )
            );
    }

    // The first reservoir misses its final volume, either way, by all but the largest breach.
    private Case WithSoftTarget(Case @case)
    {
        var (reservoir, miss) = (@case.Reservoirs[0], 0.2 * random.NextDouble() - 0.1);
        var aimed = @case with
        {
            Reservoirs = @case.Reservoirs.SetItem(
                0,
                reservoir with
                {
                    MinFinalVolume = null,
                    FinalVolume = schedule.Reservoirs[0].Volume[^1] + miss,
                }
            ),
            SoftLimits =
            [
                new()
                {
                    Name = "target",
                    Limit = Kinds.FinalLow.Key,
                    Items = [reservoir.Name],
                    Penalty = 1000,
                    MaxBreach = Math.Abs(miss) + 1e-5,
                },
            ],
        };
        return Passes(aimed) ? aimed : @case;
    }

    private Case Softened(Case @case, Limit limit)
    {
        if (
            Array.Find(Softenable.All, key => key.Kind == limit.Kind)?.Names(@case).ElementAt(limit.Item)
            is not { } item
        )
            return @case;
        var size = limit.Kind.Dimension == Dimension.Volume ? 0.2 : 20;
        var soft = new SoftLimit
        {
            Name = $"S{@case.SoftLimits.Length}",
            Limit = limit.Kind.Key,
            Items = [item],
            Penalty = 200 / size * random.NextDouble(),
            MaxBreach = random.Next(3) == 0 ? double.PositiveInfinity : size * random.NextDouble(),
        };
        return @case with { SoftLimits = @case.SoftLimits.Add(soft) } is var softer && Passes(softer) ? softer : @case;
    }

    // By bisection, and then back out by more than the audit's tolerance.
    private Case DrawnIn(Case @case, Limit limit)
    {
        var (kind, stated) = (limit.Kind, limit.Kind.Get(@case, limit.Item, 0));
        Case At(double value) =>
            kind.Set(
                @case,
                limit.Item,
                0,
                kind.IsByPeriod
                    ? [.. Enumerable.Range(0, @case.Periods).Select(t => t == limit.Period ? value : stated[t])]
                    : value
            );
        var (loose, tight) = (Math.Min(Far, stated[limit.Period]), kind.Side > 0 ? 0 : Far);
        var margin = kind.Dimension switch
        {
            Dimension.Volume => 2e-5,
            Dimension.PowerPerHour => 5e-3,
            _ => 2e-3,
        };
        while (Math.Abs(loose - tight) > margin)
        {
            var middle = (loose + tight) / 2;
            (loose, tight) = Passes(At(middle)) ? (middle, tight) : (loose, middle);
        }

        var drawn = loose + kind.Side * margin;
        return kind.Side * (stated[limit.Period] - drawn) > 0 && Passes(At(drawn)) ? At(drawn) : @case;
    }

    private bool Passes(Case @case) =>
        CaseValidator.Validate(@case).IsValid && Audit.Check(new IndexedCase(@case), schedule).Passed;
}
