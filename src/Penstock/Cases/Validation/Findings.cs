using Penstock.Numerics;

namespace Penstock.Cases.Validation;

/// <summary>Something wrong at a place. It may be void if <paramref name="DependsOn"/> could not be read.</summary>
internal sealed record Finding(Place Place, string Message, Place? DependsOn = null);

/// <summary>The numbers that a field may hold.</summary>
internal enum Allowed
{
    Any,
    NonNegative,
    Positive,

    /// <summary>Not negative; infinity stands for no limit.</summary>
    UpperLimit,
}

/// <summary>
/// Collects errors and warnings, with the checks that every component shares. A reader leaves NaN where it could
/// not read a number, so checks between fields are written to stay silent on NaN.
/// </summary>
internal sealed class Findings(int periods, Func<Place, bool>? isWritten)
{
    public List<Finding> Errors { get; } = [];

    public List<Finding> Warnings { get; } = [];

    public bool PeriodsAreValid => periods is >= 1 and <= CaseLimits.Periods;

    /// <summary>Whether the case's file states this place; null for a case built in code.</summary>
    public bool? IsWritten(Place place) => isWritten?.Invoke(place);

    public void Error(Place place, string message, Place? dependsOn = null) =>
        Errors.Add(new(place, message, dependsOn));

    public void Warn(Place place, string message) => Warnings.Add(new(place, message));

    /// <summary>Checks a number or a series, and says whether it can be used in further checks.</summary>
    public bool Check(Place place, Series series, Allowed allowed)
    {
        if (series.IsConstant)
        {
            if (Fault(series[0], allowed) is not { } fault)
                return true;
            Error(place, $"{Words.Number(series[0])} {fault}.");
            return false;
        }

        var length = series.Count();
        if (PeriodsAreValid && length != periods)
            Error(
                place,
                $"has {Words.Count(length, "value")} for {Words.Count(periods, "period")}. Give one value a period, or one number for all."
            );
        return CheckEach(place, [.. series], allowed) && PeriodsAreValid && length == periods;
    }

    /// <summary>Checks a series of whole numbers from zero to a most, which is 1 for true and false.</summary>
    public bool CheckCounts(Place place, Series series, int most)
    {
        if (!Check(place, series, Allowed.NonNegative))
            return false;
        if (
            series.Index().FirstOrDefault(value => value.Item > most || !double.IsInteger(value.Item))
            is not
            (var t, > 0 and var count)
        )
            return true;
        Error(
            series.IsConstant ? place : place[t],
            $"{Words.Number(count)} must be {(most == 1 ? "0 or 1" : $"a whole number from 0 to {most}")}."
        );
        return false;
    }

    /// <summary>Reports the fault of the first period that has one.</summary>
    public void CheckPeriods(Place place, Func<int, string?> faultIn)
    {
        if (
            PeriodsAreValid
            && Enumerable.Range(0, periods).Select(faultIn).FirstOrDefault(fault => fault is not null) is { } first
        )
            Error(place, first);
    }

    /// <summary>Checks a list of any length, with one error for each kind of fault.</summary>
    public bool CheckEach(Place place, IReadOnlyList<double> values, Allowed allowed)
    {
        var before = Errors.Count;
        if (values.All(value => Fault(value, allowed) is null))
            return true;
        foreach (
            var alike in Enumerable
                .Range(0, values.Count)
                .GroupBy(i => Fault(values[i], allowed))
                .Where(group => group.Key is not null)
        )
        {
            var (first, more) = (alike.First(), alike.Count() - 1);
            Error(
                place[first],
                $"{Words.Number(values[first])} {alike.Key}.{(more > 0 ? $" The list has {more} more like it." : "")}"
            );
        }

        return Errors.Count == before;
    }

    public bool CheckPolynomial(Place place, Polynomial polynomial)
    {
        if (polynomial.Coefficients.Length <= CaseLimits.Coefficients)
            return CheckEach(place, polynomial.Coefficients, Allowed.Any);
        Error(
            place,
            $"has {polynomial.Coefficients.Length} coefficients; the most is {CaseLimits.Coefficients}. This is a polynomial, not a series."
        );
        return false;
    }

    /// <summary>Checks a lower and an upper limit, each alone and then their order.</summary>
    public bool CheckLimits(Place item, string lowKey, Series low, string highKey, Series high)
    {
        if (!(Check(item[lowKey], low, Allowed.NonNegative) & Check(item[highKey], high, Allowed.UpperLimit)))
            return false;
        var constant = low.IsConstant && high.IsConstant;
        for (var t = 0; t < (constant ? 1 : periods); t++)
        {
            if (low[t] <= high[t])
                continue;
            Error(
                item[lowKey],
                $"{Words.Number(low[t])} is above {highKey}, {Words.Number(high[t])}{(constant ? "" : $", in period {t + 1}")}. Lower the one or raise the other."
            );
            return false;
        }

        return true;
    }

    private static string? Fault(double value, Allowed allowed) =>
        allowed switch
        {
            Allowed.UpperLimit when value >= 0 => null,
            _ when !double.IsFinite(value) => "is not a finite number",
            Allowed.Positive when value <= 0 => "must be above zero",
            not Allowed.Any when value < 0 => "must not be negative",
            _ when Math.Abs(value) > CaseLimits.Magnitude =>
                $"is too large: the most is {Words.Number(CaseLimits.Magnitude)} either way",
            _ => null,
        };
}
