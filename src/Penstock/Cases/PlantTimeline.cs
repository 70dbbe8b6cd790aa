namespace Penstock.Cases;

/// <summary>What a hydro plant's outages and fixed periods mean for its units in each period.</summary>
internal sealed class PlantTimeline
{
    private readonly HydroPlant plant;
    private readonly ILookup<int, Series>? outagesByNumber;
    private readonly int[] firstNumbers;

    public PlantTimeline(HydroPlant plant)
    {
        (this.plant, firstNumbers) = (plant, new int[plant.Units.Length]);
        outagesByNumber = plant.UnitOutages.IsEmpty
            ? null
            : plant.UnitOutages.ToLookup(outage => outage.Unit, outage => outage.Outage);
        for (var (g, number) = (0, 1); g < firstNumbers.Length; number += plant.Units[g++].Count)
            firstNumbers[g] = number;
    }

    /// <summary>Whether an outage names this unit, its whole group or its plant.</summary>
    /// <param name="group">The group's place in the plant, from 0.</param>
    /// <param name="place">The unit's place in the group, from 0.</param>
    /// <param name="period">The period.</param>
    public bool IsOut(int group, int place, int period) =>
        plant.IsOut(period)
        || plant.Units[group].IsOut(period)
        || (outagesByNumber is not null && IsNamed(firstNumbers[group] + place, period));

    /// <summary>How many of a group's units are not out.</summary>
    public int Available(int group, int period)
    {
        var units = plant.Units[group];
        if (plant.IsOut(period) || units.IsOut(period))
            return 0;
        var count = units.Count - (int)units.UnitsOut[period];
        for (var place = 0; outagesByNumber is not null && place < units.Count; place++)
            count -= IsNamed(firstNumbers[group] + place, period) ? 1 : 0;
        return Math.Max(0, count);
    }

    /// <summary>How many of a group's units run. Outages and fixed periods come before must_run.</summary>
    public (int Least, int Most) Running(int group, int period)
    {
        var (units, available) = (plant.Units[group], Available(group, period));
        if (plant.FixedMW[period] == 0)
            return (0, 0);
        return units.FixedOn.Given(period) is { } count
            ? ((int)count, (int)count)
            : (units.MustRun ? available : 0, available);
    }

    /// <summary>The plant's reserve, which lapses while none of its units may run.</summary>
    public double ReserveMW(int period) =>
        plant.ReserveMW[period] > 0 && Enumerable.Range(0, plant.Units.Length).Any(g => Running(g, period).Most > 0)
            ? plant.ReserveMW[period]
            : 0;

    private bool IsNamed(int number, int period) => outagesByNumber![number].Any(outage => outage[period] > 0);
}
