namespace Penstock.Cases.Validation;

/// <summary>Linear constraints.</summary>
internal sealed class ConstraintChecks(Case @case, Findings findings)
{
    // The solver takes a count within 1e-6 of an integer for that integer, and the factor multiplies the difference.
    private const double MaxCountFactorRatio = 1e6;

    private readonly TermIndex index = new(@case);
    private readonly Component[] components = Array.FindAll(Components.All, component => component.Quantities.Any());
    private int advised;

    private ILookup<string, Component> ComponentsByItem =>
        field ??= components
            .SelectMany(component => component.Names(@case).Distinct(), (component, name) => (component, name))
            .ToLookup(item => item.name, item => item.component);

    public static void Run(Case @case, Findings findings)
    {
        if (@case.Constraints.IsEmpty)
            return;
        var names = new Names(findings, "constraints", "constraint", @case.Constraints.Select(x => x.Name));
        var checks = new ConstraintChecks(@case, findings);
        foreach (var (i, constraint) in @case.Constraints.Index())
        {
            if (constraint.Terms.IsEmpty)
                findings.Error(names[i]["terms"], "is empty. List what is summed, each with its item and quantity.");
            foreach (var (k, term) in constraint.Terms.Index())
                checks.CheckTerm(names[i]["terms"][k], term);
            checks.WarnOfCounts(names[i], constraint);
            checks.CheckLimits(names[i], constraint);
            checks.CheckKeysOfWindow(names[i], constraint);
        }

        var terms = @case.Constraints.Sum(constraint => (long)constraint.Terms.Length);
        if (findings.PeriodsAreValid && terms * @case.Periods > CaseLimits.Rows)
            findings.Error(
                Place.Root["constraints"],
                $"{@case.Periods} periods of {terms} terms exceed {CaseLimits.Rows} in all. Use fewer, longer periods."
            );
    }

    private void CheckTerm(Place place, ConstraintTerm term)
    {
        findings.Check(place["factor"], term.Factor, Allowed.Any);
        string[] lists = [.. index.Matches(term).Select(output => output.Component.List).Distinct()];
        if (lists.Length > 1)
            findings.Error(
                place["item"],
                $"{Words.Quote(term.Item)} is a name in {Words.List(lists)}. "
                    + $"Say which is meant, as in component: {lists[0]}."
            );
        if (lists.Length > 0)
            return;

        var searched = Array.FindAll(components, component => (term.Component ?? component.List) == component.List);
        Component[] owners = [.. ComponentsByItem[term.Item].Intersect(searched)];
        if (searched.Length == 0)
            findings.Error(
                place["component"],
                $"{Words.Quote(term.Component!)} is not a list with linear results. "
                    + Spelling.Advice(term.Component!, Array.ConvertAll(components, component => component.List))
            );
        else if (owners.Length == 0)
            findings.Error(place["item"], UnknownItem(term, searched));
        else
            findings.Error(place["quantity"], UnknownQuantity(term, owners));
    }

    private void WarnOfCounts(Place place, LinearConstraint constraint)
    {
        var leastFactor = constraint.LeastFactor;
        foreach (var (k, term) in constraint.Terms.Index())
        {
            if (index.Matches(term).ToArray() is not [{ Column.IsCount: true } result])
                continue;
            if (term.Factor.Any(factor => Math.Abs(factor) > MaxCountFactorRatio * leastFactor))
                findings.Warn(
                    place["terms"][k]["factor"],
                    "is over a million times another factor, so the search may fail and the gap stay wide. "
                        + "Use the smallest factor that has the same effect."
                );
            var asksForMore =
                (constraint.Min.Any(double.IsFinite) && term.Factor.Any(factor => factor > 0))
                || (constraint.Max.Any(double.IsFinite) && term.Factor.Any(factor => factor < 0));
            var hasTwins =
                result.Component == Components.HydroPlants
                && @case.HydroPlants[result.Item].Units.Any(group => group.Count > 1);
            if (asksForMore && hasTwins && result.Column == Column.Starts)
                findings.Warn(
                    place["terms"][k],
                    "asks for starts of identical units, and no schedule will stop one of them to start another. "
                        + "To allow that, list each unit as a group of its own."
                );
        }
    }

    private string UnknownItem(ConstraintTerm term, Component[] searched)
    {
        var name = Words.Quote(term.Item);
        if (ComponentsByItem[term.Item].FirstOrDefault() is { } other)
            return $"{name} is not in {term.Component}, but in {other.List}. Correct the component.";
        if (@case.AcNetwork?.Branches.Any(branch => branch.Name == term.Item) == true)
            return $"{name} is a branch of the AC network, whose flows are not linear. "
                + "Limit the power of the sources behind it instead.";
        if (@case.OutputGroups.Any(group => group.Name == term.Item))
            return $"{name} is an output group. Give a term for each of its members.";
        var advice =
            ++advised <= Names.MostAdvice
                ? Spelling.Advice(term.Item, [.. searched.SelectMany(component => component.Names(@case)).Distinct()])
                : "Correct the name.";
        return $"no {(searched is [var only] ? only.Noun : "item with linear results")} is named {name}. {advice}";
    }

    private static string UnknownQuantity(ConstraintTerm term, Component[] owners)
    {
        string[] known = [.. owners.SelectMany(owner => owner.Quantities).Select(column => column.Name).Distinct()];
        var nouns = Words.List(Array.ConvertAll(owners, owner => owner.Noun), "or");
        return $"{Words.Quote(term.Quantity)} is not a linear result of the {nouns} {Words.Quote(term.Item)}. "
            + $"Use {Words.List(known, "or")}.";
    }

    private void CheckLimits(Place place, LinearConstraint constraint)
    {
        var isSound = CheckOpen(place["min"], constraint.Min, double.NegativeInfinity);
        isSound &= CheckOpen(place["max"], constraint.Max, double.PositiveInfinity);
        isSound &= findings.Check(place["ramp_up_per_h"], constraint.RampUpPerH, Allowed.UpperLimit);
        isSound &= findings.Check(place["ramp_down_per_h"], constraint.RampDownPerH, Allowed.UpperLimit);
        if (!isSound || !Constraints.HasSoundPeriods(@case))
            return;
        if (constraint.Min.All(double.IsInfinity) && constraint.Max.All(double.IsInfinity) && !constraint.HasRamp)
            findings.Warn(place, "has no min, max or ramp, so it limits nothing. Its value is only reported.");

        var windows = constraint.Windows(@case);
        var crossed = Array.FindIndex(windows, window => constraint.Min[window.Last] > constraint.Max[window.Last]);
        if (crossed >= 0)
        {
            var t = windows[crossed].Last;
            var when = constraint.Min.IsConstant && constraint.Max.IsConstant ? "" : $", in period {t + 1}";
            findings.Error(
                place["min"],
                $"{Words.Number(constraint.Min[t])} is above max, {Words.Number(constraint.Max[t])}{when}. "
                    + "Lower the one or raise the other."
            );
        }

        WarnIfUneven(place["min"], constraint.Min, windows);
        WarnIfUneven(place["max"], constraint.Max, windows);
    }

    // A number of either sign, or the infinity that stands for no limit.
    private bool CheckOpen(Place place, Series limit, double absent) =>
        findings.Check(place, limit.Map(value => value == absent ? 0 : value), Allowed.Any);

    private void WarnIfUneven(Place place, Series limit, (int First, int Last)[] windows)
    {
        foreach (var (first, last) in windows)
        {
            if (Enumerable.Range(first, last - first).All(t => limit[t] == limit[last]))
                continue;
            findings.Warn(
                place,
                $"changes within the window of periods {first + 1} to {last + 1}, and only the last one's value "
                    + "counts. Give one value for each window, or leave periods out with a factor of 0."
            );
            return;
        }
    }

    private void CheckKeysOfWindow(Place place, LinearConstraint constraint)
    {
        var isByPeriod = constraint.Over == ConstraintWindow.Period;
        if (!Enum.IsDefined(constraint.Over))
            findings.Error(place["over"], "must be period, day or horizon.");
        if (constraint.Mean && isByPeriod)
            findings.Error(
                place["mean"],
                "needs a window. Add over: day or over: horizon, or remove it.",
                place["over"]
            );
        foreach (
            var (key, ramp) in new[]
            {
                ("ramp_up_per_h", constraint.RampUpPerH),
                ("ramp_down_per_h", constraint.RampDownPerH),
            }
        )
        {
            if (!isByPeriod && ramp.Any(double.IsFinite))
                findings.Error(place[key], "is only for a constraint by period. Remove it, or remove over.");
        }

        if (
            constraint.InitialValue is { } initial
            && findings.Check(place["initial_value"], initial, Allowed.Any)
            && !constraint.HasRamp
        )
            findings.Warn(place["initial_value"], "has no effect without ramp_up_per_h or ramp_down_per_h.");
    }
}
