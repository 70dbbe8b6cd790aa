namespace Penstock.Methods.FixedHead;

/// <summary>
/// One period made separable and strictly convex about a dispatch P̄. The losses are replaced by their tangent there,
/// <code>
/// Σ Shareⱼ·Pⱼ = DemandMW,   Shareⱼ = 1 − ∂loss/∂Pⱼ,
/// </code>
/// and each source pays Pullⱼ·(Pⱼ − P̄ⱼ)²/2 for leaving P̄. When the dispatch stays at P̄, both changes vanish.
/// </summary>
/// <param name="CentreMW">P̄, by source.</param>
/// <param name="Share">
/// The part of each source's next MW that reaches the demand: the inverse of its penalty factor.
/// </param>
/// <param name="Pull">The curvature added to each source's cost.</param>
/// <param name="DemandMW">The demand and the constant of the tangent.</param>
internal sealed record PeriodModel(double[] CentreMW, double[] Share, double[] Pull, double DemandMW)
{
    /// <param name="system">The system.</param>
    /// <param name="period">The period.</param>
    /// <param name="centreMW">P̄.</param>
    /// <param name="price">The period's λ at P̄.</param>
    /// <param name="tieBreak">
    /// The pull on a hydro unit whose discharge is linear, and which would otherwise leap from limit to limit.
    /// </param>
    /// <param name="leastShare">A floor on the shares. The line still passes through the losses at P̄.</param>
    public static PeriodModel About(
        FixedHeadSystem system,
        int period,
        double[] centreMW,
        double price,
        double tieBreak,
        double leastShare
    )
    {
        var (share, pull, demandMW) = (
            new double[centreMW.Length],
            new double[centreMW.Length],
            system.DemandMW[period]
        );
        Array.Fill(share, 1);
        for (var j = 0; j < system.Hydro.Length; j++)
            pull[j] = system.Sources[j].Curve.HasFlat ? tieBreak : 0;
        if (system.Losses is not { } losses)
            return new(centreMW, share, pull, demandMW);

        var rowMW = system.RowMW(centreMW);
        var members = system.RowMW(share);
        demandMW += losses.LossMW(rowMW);
        for (var j = 0; j < centreMW.Length; j++)
        {
            if (system.Sources[j].LossRow is not { } row)
                continue;
            share[j] = Math.Max(leastShare, 1 - losses.IncrementalLoss(row, rowMW));
            demandMW -= (1 - share[j]) * centreMW[j];

            // Gershgorin: this diagonal is at least the curvature 2·λ·B that the tangent leaves out, so a round does
            // not overshoot.
            for (var other = 0; other < members.Length; other++)
                pull[j] += 2 * Math.Abs(price * losses.B[row][other]) * members[other];
        }

        return new(centreMW, share, pull, demandMW);
    }
}
