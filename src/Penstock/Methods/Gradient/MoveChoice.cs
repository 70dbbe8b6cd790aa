namespace Penstock.Methods.Gradient;

/// <summary>
/// The paper's steps 2 to 4. A paired move changes the volumes between its two periods, one way in its own reservoir
/// and the other way in the next (37 to 42), so its room is the least that they have there. That is the paper's rule
/// for reservoirs at their limits: either no volume limit is reached between the two periods, or the move leads away
/// from the limit. The period after the last stands for water left over, or fuel not bought.
/// </summary>
internal sealed class MoveChoice
{
    private readonly Iterate iterate;
    private readonly HashSet<string> excluded;
    private readonly int periods;

    // By store and period, the best marginal move among its controls.
    private readonly MarginalMove[][] more;
    private readonly MarginalMove[][] less;
    private Move? best;
    private double toBeat;

    private MoveChoice(Iterate iterate, HashSet<string> excluded, double least)
    {
        this.iterate = iterate;
        this.excluded = excluded;
        toBeat = least;
        periods = iterate.IndexedCase.Periods;
        more = Table(-1);
        less = Table(1);
        foreach (var (t, state) in iterate.States.Index())
        {
            foreach (var marginal in state.More)
                Note(marginal, t, 1, more);
            foreach (var marginal in state.Less)
                Note(marginal, t, -1, less);
        }

        for (var store = 0; store < more.Length; store++)
            Pair(store);

        // Drawing more after the horizon is drawing less within it.
        MarginalMove[][] Table(int sign) =>
            Array.ConvertAll(iterate.Stores, store =>
                (MarginalMove[])
                    [.. new MarginalMove[periods], new(-1, -sign * store.PriceOf(sign), double.PositiveInfinity)]
            );
    }

    /// <summary>
    /// The single or paired move with the largest predicted saving above <paramref name="least"/>. If there is none, a
    /// longer cycle through the rivers that saves more than that.
    /// Otherwise null.
    /// </summary>
    public static Move? Best(Iterate iterate, HashSet<string> excluded, double least)
    {
        var choice = new MoveChoice(iterate, excluded, least);
        return choice.best ?? RiverCycles.Find(iterate, least).FirstOrDefault(move => !excluded.Contains(move.Key));
    }

    // An ordinary unit moves alone.
    private void Note(MarginalMove marginal, int t, int sign, MarginalMove[][] table)
    {
        if (marginal.Room <= 0)
            return;
        var store = iterate.Controls[marginal.Control].Store;
        var predictedSaving = marginal.Saving * marginal.Room;
        if (store < 0 && predictedSaving > toBeat)
            Consider(new([(marginal.Control, t, sign)], marginal.Room, predictedSaving));
        else if (store >= 0 && (table[store][t].Room <= 0 || marginal.Saving > table[store][t].Saving))
            table[store][t] = marginal;
    }

    private void Pair(int store)
    {
        var source = iterate.Stores[store];
        var sink = source.Downstream is { } below ? iterate.Stores[below] : null;
        for (var early = 0; early < periods; early++)
        {
            // How much the stores let go sooner, and how much later.
            var sooner = double.PositiveInfinity;
            var later = double.PositiveInfinity;
            for (var late = early; late <= periods; late++)
            {
                ConsiderPair(early, late, sooner);
                ConsiderPair(late, early, later);
                if (late == periods)
                    break;
                sooner = Math.Min(sooner, Math.Min(source.Room(late, -1), sink?.Room(late, 1) ?? sooner));
                later = Math.Min(later, Math.Min(source.Room(late, 1), sink?.Room(late, -1) ?? later));
            }
        }

        void ConsiderPair(int moreAt, int lessAt, double storeRoom)
        {
            var (up, down) = (more[store][moreAt], less[store][lessAt]);
            var room = Math.Min(storeRoom, Math.Min(up.Room, down.Room));
            if ((up.Saving + down.Saving) * room is var predictedSaving && predictedSaving > toBeat)
                Consider(
                    new(
                        [
                            .. new[] { (up.Control, moreAt, 1), (down.Control, lessAt, -1) }.Where(change =>
                                change.Control >= 0
                            ),
                        ],
                        room,
                        predictedSaving
                    )
                );
        }
    }

    private void Consider(Move move)
    {
        if (excluded.Count == 0 || !excluded.Contains(move.Key))
        {
            best = move;
            toBeat = move.PredictedSaving;
        }
    }
}
