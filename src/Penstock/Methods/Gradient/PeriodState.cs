using Penstock.Methods.Losses;

namespace Penstock.Methods.Gradient;

/// <summary>
/// One period of an iterate: its settings, its load flow, and what a little more or less of each control would do.
/// </summary>
internal sealed class PeriodState
{
    // A unit within this share of its range from a limit is not chosen to balance the others, since it would allow only
    // tiny steps.
    private const double MinRoom = 1e-4;

    // A setting this close to its limit [MW or flow] is at the limit.
    private const double MinStep = 1e-7;

    private readonly Iterate iterate;
    private readonly int period;

    public PeriodState(Iterate iterate, int period, double[] settings, LossTangent? losses)
    {
        this.iterate = iterate;
        this.period = period;
        Settings = settings;
        Losses = losses;
        Cost =
            iterate.IndexedCase.StepsH[period]
            * iterate.Controls.Select((control, k) => control.Cost.At(settings[k])).Sum();

        // The paper's reference unit has room both ways. At a limit the cheapest ordinary unit rises in its place, and
        // the dearest falls.
        var reference =
            iterate.Reference is >= 0 and var unit && HasRoom(unit, 1) && HasRoom(unit, -1) ? unit : (int?)null;
        Rising = reference ?? Best(1);
        Falling = reference ?? Best(-1);

        bool HasRoom(int k, int sign) => Room(k, sign) > MinRoom * iterate.Controls[k].Limits[period].Width;
        int? Best(int sign) =>
            Enumerable
                .Range(0, settings.Length)
                .Where(k => iterate.Controls[k].Store < 0 && HasRoom(k, sign))
                .Select(k => (int?)k)
                .MinBy(k => sign * Lambda(k!.Value));
    }

    /// <summary>By control.</summary>
    public double[] Settings { get; }

    public LossTangent? Losses { get; }

    /// <summary>Without what the contracts charge.</summary>
    public double Cost { get; }

    /// <summary>The ordinary unit that makes up for less power elsewhere; null if none can.</summary>
    public int? Rising { get; }

    /// <summary>The ordinary unit that gives way to more power elsewhere; null if none can.</summary>
    public int? Falling { get; }

    /// <summary>By control: the marginal move of drawing more.</summary>
    public MarginalMove[] More => field ??= MarginalMoves(1);

    /// <summary>By control: the marginal move of drawing less.</summary>
    public MarginalMove[] Less => field ??= MarginalMoves(-1);

    /// <summary>β = 1 − ∂loss/∂P; zero for spill.</summary>
    public double Beta(int control) =>
        iterate.Controls[control] is { IsUnit: true, Source: var source }
            ? 1 - (source < 0 ? 0 : Losses!.Slopes[source])
            : 0;

    /// <summary>λ = F′/β: the cost of a MWh that an ordinary unit delivers.</summary>
    public double Lambda(int control) => iterate.Controls[control].Cost.SlopeAt(Settings[control]) / Beta(control);

    private double Room(int control, int sign) =>
        Math.Max(
            0,
            sign > 0
                ? iterate.Controls[control].Limits[period].High - Settings[control]
                : Settings[control] - iterate.Controls[control].Limits[period].Low
        );

    // The coefficients of equation 18, and the limits of equations 22 to 35.
    private MarginalMove[] MarginalMoves(int sign) =>
        [
            .. iterate.Controls.Select(
                (control, k) =>
                {
                    var x = Settings[k];
                    var room = Room(k, sign);
                    var worth = 0.0;
                    if (control.IsUnit)
                    {
                        if ((sign > 0 ? Falling : Rising) is not { } balancer || balancer == k)
                            return default;
                        room = Math.Min(room, Room(balancer, -sign) * Math.Abs(Beta(balancer) / Beta(k)));
                        worth = Beta(k) * Lambda(balancer);
                    }

                    return room < MinStep
                        ? default
                        : new MarginalMove(
                            k,
                            sign * (worth - control.Cost.SlopeAt(x)) / control.Draw.SlopeAt(x),
                            iterate.IndexedCase.StepsH[period]
                                * Math.Abs(control.Draw.At(x + sign * room) - control.Draw.At(x))
                        );
                }
            ),
        ];
}

/// <summary>A change in one direction at one control in one period. The default is no marginal move.</summary>
/// <param name="Control">Where.</param>
/// <param name="Saving">What each unit of it saves: the pseudo price by β, with a minus sign for drawing less.</param>
/// <param name="Room">How much is possible, in volume, fuel or MWh.</param>
internal readonly record struct MarginalMove(int Control, double Saving, double Room);
