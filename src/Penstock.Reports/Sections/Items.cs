using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>
/// The items of a component that has item schedules, drawn from its declaration: a chart for each unit of its columns,
/// with their limits.
/// </summary>
internal static class Items
{
    private static readonly string[] Colours = [Palette.Blue, Palette.Vermilion, Palette.Purple, Palette.Slate];

    public static Section Of(Outcome outcome, Component component) =>
        new(
            component.List.Replace('_', '-'),
            Words.Capitalised(component.List.Replace('_', ' ')),
            "",
            [.. component.Names(outcome.Case).Select((name, item) => ViewOf(outcome, component, item, name))]
        )
        {
            Ranking = Ranking(outcome, component),
        };

    // Of several items that have a shadow price, those whose limits cost anything.
    private static Table? Ranking(Outcome outcome, Component component)
    {
        string[] names = [.. component.Names(outcome.Case)];
        if (names.Length < 2 || Array.Find(component.Columns, column => column.IsPrice) is not { } price)
            return null;
        string[][] rows =
        [
            .. from item in names.Zip(outcome.Column(ResultTable.Of(component), price.Name))
            let paid = Array.FindAll(item.Second, Figures.IsVisible)
            where paid.Length > 0
            orderby paid.Max() descending
            select new[] { item.First, $"{paid.Length}", Figures.Money(paid.Max()) },
        ];
        return rows.Length == 0
            ? null
            : new(
                $"{rows.Length} of {names.Length} bind",
                [Words.Capitalised(component.Noun), "Times", $"Highest {price.Label}"],
                rows
            );
    }

    // Columns without a unit have nothing in common, so each has a chart of its own.
    private static View ViewOf(Outcome outcome, Component component, int item, string name) =>
        new(
            name,
            [
                .. from columns in component.TableColumns.GroupBy(column =>
                    (column.Unit, column.Unit == "" ? column : null)
                )
                let traces = Overview.Known(
                    columns.SelectMany(
                        (column, k) => TracesOf(outcome, new(component, item, column), Colours[k % Colours.Length])
                    )
                )
                where traces.Length > 0
                let labels = Words.List([.. columns.Select(column => column.Label)])
                select new Chart($"{Words.Capitalised(labels)} of {name}", columns.First().Caption, traces),
            ]
        );

    private static IEnumerable<Trace> TracesOf(Outcome outcome, ItemResult output, string colour)
    {
        var (component, item, column) = output;
        var values = outcome.Column(ResultTable.Of(component), column.Name)[item];
        var shown = StandingPeriods(values);
        var label = Words.Capitalised(column.Label);
        yield return Array.Find(component.States, state => state.Column == column) is { } state
            ? new(label, Mark.Line, [state.Initial(outcome.Case, item), .. values]) { Colour = colour }
            : new(label, Mark.Step, outcome.ByPeriod(t => values[shown[t]])) { Colour = colour };

        foreach (var kind in component.LimitsOn(column))
        {
            var limit = kind.Get(outcome.Case, item, 0);
            yield return new(
                $"{(kind.Side == LimitKind.Upper ? "Maximum" : "Minimum")} {column.Label}",
                Mark.Limit,
                outcome.ByPeriod(t => limit[shown[t]] == kind.Absent ? double.NaN : limit[shown[t]])
            );
        }
    }

    // A value of several periods stands in the last of them, and is drawn across all.
    private static int[] StandingPeriods(double[] values)
    {
        int[] periods = [.. Enumerable.Range(0, values.Length)];
        for (var t = values.Length - 2; t >= 0; t--)
        {
            if (double.IsNaN(values[t]))
                periods[t] = periods[t + 1];
        }

        return periods;
    }
}
