using System.Collections.Immutable;
using Penstock.Cases;
using Penstock.Schedules;

namespace Penstock.Rolling;

/// <summary>A constraint at the start of a run. The members are those of <see cref="LinearConstraint"/>.</summary>
internal sealed record ConstraintStart(
    string Name,
    bool IsByDay,
    double? InitialValue,
    double SumBefore,
    double HoursBefore,
    double WindowDelayH,
    ImmutableArray<TermWeights> Terms
) : IItemStart
{
    public static ImmutableArray<ConstraintStart> AllOf(Case @case)
    {
        if (@case.Constraints.IsEmpty)
            return [];
        var index = new TermIndex(@case);
        return [.. @case.Constraints.Select(Of)];

        // Only a ramp and a day reach back to times for which the next case has no factors.
        ConstraintStart Of(LinearConstraint constraint) =>
            new(
                constraint.Name,
                constraint.Over == ConstraintWindow.Day,
                constraint.InitialValue,
                constraint.SumBefore,
                constraint.HoursBefore,
                constraint.WindowDelayH,
                constraint.HasRamp || constraint.Over == ConstraintWindow.Day
                    ? [.. TermWeights.Of(@case, constraint, index).Select(term => term.Weights)]
                    : []
            );
    }

    public LinearConstraint ApplyTo(LinearConstraint constraint) =>
        constraint.Over == ConstraintWindow.Period
            ? constraint with
            {
                InitialValue = InitialValue,
            }
            : constraint with
            {
                SumBefore = SumBefore,
                HoursBefore = HoursBefore,
                WindowDelayH = WindowDelayH,
            };
}

/// <summary>All that the case says of a constraint's terms on one result.</summary>
/// <param name="Component">The item's list.</param>
/// <param name="Item">Its name.</param>
/// <param name="Quantity">The result's column.</param>
/// <param name="Weights">
/// The sum of their factors, times the quantity itself if the case gives that: one number, or one for each period.
/// </param>
internal sealed record TermWeights(string Component, string Item, string Quantity, ImmutableArray<double> Weights)
{
    public static IEnumerable<(ItemResult Output, TermWeights Weights)> Of(
        Case @case,
        LinearConstraint constraint,
        TermIndex index
    )
    {
        foreach (var terms in constraint.Terms.GroupBy(term => index.Matches(term).Single()))
        {
            var output = terms.Key;
            var given = LinearResults.Given(@case, output) ?? 1;
            double[] weights =
            [
                .. Enumerable.Range(0, @case.Periods).Select(t => given[t] * terms.Sum(term => term.Factor[t])),
            ];
            ImmutableArray<double> kept = weights.All(weights[0].Equals) ? [weights[0]] : [.. weights];
            yield return (output, new(output.Component.List, terms.First().Item, output.Column.Name, kept));
        }
    }

    public double At(int period) => Weights[Weights.Length == 1 ? 0 : period];

    public bool IsOn(TermWeights other) => (Component, Item, Quantity) == (other.Component, other.Item, other.Quantity);
}
