namespace Penstock.Methods.Gradient;

/// <summary>
/// The paper's steps 2 to 4. A paired move changes the volumes between its two periods, one way in its own reservoir
/// and the other way in the next (37 to 42), so its room is the least that they have there. That is the paper's rule
/// for reservoirs at their limits: both periods lie between the same two touches, or the move leads away from the
/// limit. The period after the last stands for water left over, or fuel not bought.
/// </summary>
internal sealed class MoveChoice
{
    private readonly Iterate iterate;
    private readonly HashSet<string> excluded;
    private readonly int periods;

    // By store and period, the best offer among its outlets.
    private readonly Offer[][] more;
    private readonly Offer[][] less;
    private Move? best;
    private double toBeat;

    private MoveChoice(Iterate iterate, HashSet<string> excluded, double least)
    {
        (this.iterate, this.excluded, toBeat, periods) = (iterate, excluded, least, iterate.Topology.Periods);
        (more, less) = (Table(-1), Table(1));
        foreach (var (t, state) in iterate.States.Index())
        {
            foreach (var offer in state.More)
                Note(offer, t, 1, more);
            foreach (var offer in state.Less)
                Note(offer, t, -1, less);
        }

        for (var store = 0; store < more.Length; store++)
            Pair(store);

        // Drawing more after the horizon is drawing less within it.
        Offer[][] Table(int sign) =>
            Array.ConvertAll(iterate.Stores, store =>
                (Offer[])[.. new Offer[periods], new(-1, -sign * store.PriceOf(sign), double.PositiveInfinity)]
            );
    }

    /// <summary>
    /// The single or paired move that promises most or, if none promises more than the least, a longer one that does.
    /// Otherwise null.
    /// </summary>
    public static Move? Best(Iterate iterate, HashSet<string> excluded, double least)
    {
        var choice = new MoveChoice(iterate, excluded, least);
        return choice.best ?? RiverCycles.Find(iterate, least).FirstOrDefault(move => !excluded.Contains(move.Key));
    }

    // An ordinary unit moves alone.
    private void Note(Offer offer, int t, int sign, Offer[][] table)
    {
        if (offer.Room <= 0)
            return;
        var (store, promise) = (iterate.Outlets[offer.Outlet].Store, offer.Saving * offer.Room);
        if (store < 0 && promise > toBeat)
            Consider(new([(offer.Outlet, t, sign)], offer.Room, promise));
        else if (store >= 0 && (table[store][t].Room <= 0 || offer.Saving > table[store][t].Saving))
            table[store][t] = offer;
    }

    private void Pair(int store)
    {
        var source = iterate.Stores[store];
        var sink = source.Downstream is { } below ? iterate.Stores[below] : null;
        for (var early = 0; early < periods; early++)
        {
            // How much the stores let go sooner, and how much later.
            var (sooner, later) = (double.PositiveInfinity, double.PositiveInfinity);
            for (var late = early; late <= periods; late++)
            {
                Weigh(early, late, sooner);
                Weigh(late, early, later);
                if (late == periods)
                    break;
                sooner = Math.Min(sooner, Math.Min(source.Room(late, -1), sink?.Room(late, 1) ?? sooner));
                later = Math.Min(later, Math.Min(source.Room(late, 1), sink?.Room(late, -1) ?? later));
            }
        }

        void Weigh(int moreAt, int lessAt, double storeRoom)
        {
            var (up, down) = (more[store][moreAt], less[store][lessAt]);
            var room = Math.Min(storeRoom, Math.Min(up.Room, down.Room));
            if ((up.Saving + down.Saving) * room is var promise && promise > toBeat)
                Consider(
                    new(
                        [
                            .. new[] { (up.Outlet, moreAt, 1), (down.Outlet, lessAt, -1) }.Where(change =>
                                change.Outlet >= 0
                            ),
                        ],
                        room,
                        promise
                    )
                );
        }
    }

    private void Consider(Move move)
    {
        if (excluded.Count == 0 || !excluded.Contains(move.Key))
            (best, toBeat) = (move, move.Promise);
    }
}
