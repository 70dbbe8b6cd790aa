using Penstock.Methods.Losses;

namespace Penstock.Methods.Gradient;

/// <summary>
/// One period of an iterate: its settings, its load flow, and what a little more or less of each outlet would do.
/// </summary>
internal sealed class PeriodState
{
    // A unit with less room than this share of its range is passed over as the one that takes up changes, or it would
    // hold every move to a crawl.
    private const double LeastRoom = 1e-4;

    private readonly Iterate iterate;
    private readonly int period;

    public PeriodState(Iterate iterate, int period, double[] settings, LossTangent? losses)
    {
        (this.iterate, this.period, Settings, Losses) = (iterate, period, settings, losses);
        Cost =
            iterate.Topology.StepsH[period] * iterate.Outlets.Select((outlet, k) => outlet.Cost.At(settings[k])).Sum();

        // The paper's reference unit has room both ways. At a limit the cheapest ordinary unit rises in its place, and
        // the dearest falls.
        var reference =
            iterate.Reference is >= 0 and var unit && HasRoom(unit, 1) && HasRoom(unit, -1) ? unit : (int?)null;
        (Rising, Falling) = (reference ?? Best(1), reference ?? Best(-1));

        bool HasRoom(int k, int sign) => Room(k, sign) > LeastRoom * iterate.Outlets[k].Limits[period].Width;
        int? Best(int sign) =>
            Enumerable
                .Range(0, settings.Length)
                .Where(k => iterate.Outlets[k].Store < 0 && HasRoom(k, sign))
                .Select(k => (int?)k)
                .MinBy(k => sign * Lambda(k!.Value));
    }

    /// <summary>By outlet.</summary>
    public double[] Settings { get; }

    public LossTangent? Losses { get; }

    /// <summary>Without what the contracts charge.</summary>
    public double Cost { get; }

    /// <summary>The ordinary unit that makes up for less power elsewhere; null if none can.</summary>
    public int? Rising { get; }

    /// <summary>The ordinary unit that gives way to more power elsewhere; null if none can.</summary>
    public int? Falling { get; }

    /// <summary>By outlet: the offer of drawing more.</summary>
    public Offer[] More => field ??= Offers(1);

    /// <summary>By outlet: the offer of drawing less.</summary>
    public Offer[] Less => field ??= Offers(-1);

    /// <summary>β = 1 − ∂loss/∂P; zero for spill.</summary>
    public double Beta(int outlet) =>
        iterate.Outlets[outlet] is { IsUnit: true, Source: var source }
            ? 1 - (source < 0 ? 0 : Losses!.Slopes[source])
            : 0;

    /// <summary>λ = F′/β: the cost of a MWh that an ordinary unit delivers.</summary>
    public double Lambda(int outlet) => iterate.Outlets[outlet].Cost.SlopeAt(Settings[outlet]) / Beta(outlet);

    private double Room(int outlet, int sign) =>
        Math.Max(
            0,
            sign > 0
                ? iterate.Outlets[outlet].Limits[period].High - Settings[outlet]
                : Settings[outlet] - iterate.Outlets[outlet].Limits[period].Low
        );

    // The coefficients of equation 18, and the limits of equations 22 to 35.
    private Offer[] Offers(int sign) =>
        [
            .. iterate.Outlets.Select(
                (outlet, k) =>
                {
                    var (x, room, worth) = (Settings[k], Room(k, sign), 0.0);
                    if (outlet.IsUnit)
                    {
                        if ((sign > 0 ? Falling : Rising) is not { } balancer || balancer == k)
                            return default;
                        (room, worth) = (
                            Math.Min(room, Room(balancer, -sign) * Math.Abs(Beta(balancer) / Beta(k))),
                            Beta(k) * Lambda(balancer)
                        );
                    }

                    return room < 1e-7
                        ? default
                        : new Offer(
                            k,
                            sign * (worth - outlet.Cost.SlopeAt(x)) / outlet.Draw.SlopeAt(x),
                            iterate.Topology.StepsH[period]
                                * Math.Abs(outlet.Draw.At(x + sign * room) - outlet.Draw.At(x))
                        );
                }
            ),
        ];
}

/// <summary>A change in one direction at one outlet in one period. The default is no offer.</summary>
/// <param name="Outlet">Where.</param>
/// <param name="Saving">What each unit of it saves: the pseudo price by β, with a minus sign for drawing less.</param>
/// <param name="Room">How much is possible, in volume, fuel or MWh.</param>
internal readonly record struct Offer(int Outlet, double Saving, double Room);
