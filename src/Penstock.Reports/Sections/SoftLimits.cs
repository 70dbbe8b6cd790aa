using Penstock.Formats.Results;
using Penstock.Reports.Pages;

namespace Penstock.Reports.Sections;

/// <summary>When each soft limit is breached, and how far.</summary>
internal static class SoftLimits
{
    public static Section Of(Outcome outcome) =>
        new(
            "soft-limits",
            "Soft limits",
            "Those that are breached, the dearest first.",
            [
                .. outcome
                    .Breaches()
                    .Select(used => new View(
                        used.Name,
                        new Chart(
                            $"{used.Name}, at a penalty of {Figures.Money(used.Breach.Cost)}",
                            used.Breach.Unit,
                            [new("Breach", Mark.Stack, used.Amounts) { Colour = Palette.Vermilion }]
                        )
                    )
                    {
                        Group = used.Breach.SoftLimit,
                    }),
            ]
        );
}
