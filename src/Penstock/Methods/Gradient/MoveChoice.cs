namespace Penstock.Methods.Gradient;

/// <summary>Equal amounts drawn more at some outlets in one period, and less at others in another. Either side may be empty.</summary>
/// <param name="More">The outlets that draw more.</param>
/// <param name="MoreAt">Their period.</param>
/// <param name="Less">The outlets that draw less.</param>
/// <param name="LessAt">Their period.</param>
/// <param name="Room">The largest amount.</param>
/// <param name="Promise">What that amount saves, to first order.</param>
internal sealed record Move(int[] More, int MoreAt, int[] Less, int LessAt, double Room, double Promise)
{
    public (int Outlet, int MoreAt, int LessAt) Key => (More is [var first, ..] ? first : Less[0], MoreAt, LessAt);
}

/// <summary>
/// The paper's steps 2 to 4. A paired move changes the volumes between its two periods, one way in its own reservoir and the other way in the next
/// (37 to 42), so its room is the least that they have there. That is the paper's rule for reservoirs at their limits: both periods lie between the
/// same two touches, or the move leads away from the limit. Where the next reservoir is in the way, it may also pass the water straight on.
/// The period after the last stands for water left over, or fuel not bought.
/// </summary>
internal sealed class MoveChoice(Iterate iterate, HashSet<(int, int, int)> excluded)
{
    private readonly int periods = iterate.Topology.Periods;
    private Move? best;

    /// <summary>The move that promises most; null if none promises anything.</summary>
    public static Move? Best(Iterate iterate, HashSet<(int, int, int)> excluded) => new MoveChoice(iterate, excluded).Choose();

    private Move? Choose()
    {
        var stores = iterate.Stores;
        Offer[][] Table() => [.. stores.Select(_ => new Offer[periods])];
        var (more, less) = (Table(), Table());
        foreach (var (t, state) in iterate.States.Index())
        {
            foreach (var offer in state.More) Note(offer, t, more, isMore: true);
            foreach (var offer in state.Less) Note(offer, t, less, isMore: false);
        }

        for (var first = 0; first < stores.Length; first++)
        {
            List<int> chain = [];
            for (int? next = first; next is { } store; next = stores[store].Downstream)
            {
                chain.Add(store);
                Pair([.. chain.Select(s => more[s])], [.. chain.Select(s => less[s])], stores[first], stores[store].Downstream is { } below ? stores[below] : null);
            }
        }

        return best;
    }

    // An ordinary unit moves alone. Of a store's outlets, the best in each period goes into the table.
    private void Note(Offer offer, int t, Offer[][] table, bool isMore)
    {
        if (offer.Room <= 0) return;
        var (store, promise) = (iterate.Outlets[offer.Outlet].Store, offer.Saving * offer.Room);
        if (store < 0 && IsBetter(promise))
            Consider(isMore ? new([offer.Outlet], t, [], periods, offer.Room, promise) : new([], periods, [offer.Outlet], t, offer.Room, promise));
        else if (store >= 0 && (table[store][t].Room <= 0 || offer.Saving > table[store][t].Saving))
            table[store][t] = offer;
    }

    private void Pair(Offer[][] more, Offer[][] less, Store source, Store? sink)
    {
        var (up, down) = (Together(more, source.PriceOf(-1)), Together(less, -source.PriceOf(1)));
        for (var early = 0; early < periods; early++)
        {
            // How much sooner, and how much later, the stores let the water go.
            var (sooner, later) = (double.PositiveInfinity, double.PositiveInfinity);
            for (var late = early; late <= periods; late++)
            {
                Weigh(early, late, sooner);
                Weigh(late, early, later);
                if (late == periods) break;
                sooner = Math.Min(sooner, Math.Min(source.Room(late, -1), sink?.Room(late, 1) ?? sooner));
                later = Math.Min(later, Math.Min(source.Room(late, 1), sink?.Room(late, -1) ?? later));
            }
        }

        void Weigh(int moreAt, int lessAt, double storeRoom)
        {
            var room = Math.Min(storeRoom, Math.Min(up[moreAt].Room, down[lessAt].Room));
            var promise = (up[moreAt].Saving + down[lessAt].Saving) * room;
            if (IsBetter(promise)) Consider(new(Outlets(more, moreAt), moreAt, Outlets(less, lessAt), lessAt, room, promise));
        }
    }

    private (double Saving, double Room)[] Together(Offer[][] chain, double savingAfterHorizon)
    {
        var sums = new (double Saving, double Room)[periods + 1];
        Array.Fill(sums, (0, double.PositiveInfinity));
        foreach (var offers in chain)
        {
            for (var t = 0; t < periods; t++) sums[t] = (sums[t].Saving + offers[t].Saving, Math.Min(sums[t].Room, offers[t].Room));
        }

        sums[periods].Saving = savingAfterHorizon;
        return sums;
    }

    private int[] Outlets(Offer[][] chain, int t) => t == periods ? [] : Array.ConvertAll(chain, offers => offers[t].Outlet);

    private bool IsBetter(double promise) => promise > (best?.Promise ?? 0);

    private void Consider(Move move)
    {
        if (!excluded.Contains(move.Key)) best = move;
    }
}
