namespace Penstock.Methods.FixedHead;

/// <summary>
/// One period made separable and strictly convex about a dispatch P̄. The losses are replaced by their tangent there,
/// <code>
/// Σ βⱼ·Pⱼ = DemandMW,   βⱼ = 1 − ∂loss/∂Pⱼ,
/// </code>
/// and each source pays ρⱼ·(Pⱼ − P̄ⱼ)²/2 for leaving P̄. When the dispatch stays at P̄, both changes vanish.
/// </summary>
/// <param name="CentreMW">P̄, by source.</param>
/// <param name="DeliveryFactor">
/// β, the part of each source's next MW that reaches the demand: the inverse of its penalty factor.
/// </param>
/// <param name="ProximalWeight">ρ, the curvature added to each source's cost.</param>
/// <param name="DemandMW">The demand and the constant of the tangent.</param>
internal sealed record PeriodModel(double[] CentreMW, double[] DeliveryFactor, double[] ProximalWeight, double DemandMW)
{
    /// <param name="system">The system.</param>
    /// <param name="period">The period.</param>
    /// <param name="centreMW">P̄.</param>
    /// <param name="price">The period's λ at P̄.</param>
    /// <param name="linearUnitWeight">
    /// The proximal weight of a hydro unit whose discharge is linear. Without it, the smallest change of price would
    /// move the unit from one limit to the other.
    /// </param>
    /// <param name="minDeliveryFactor">A floor on β. The line still passes through the losses at P̄.</param>
    public static PeriodModel About(
        FixedHeadSystem system,
        int period,
        double[] centreMW,
        double price,
        double linearUnitWeight,
        double minDeliveryFactor
    )
    {
        var deliveryFactor = new double[centreMW.Length];
        var proximalWeight = new double[centreMW.Length];
        var demandMW = system.DemandMW[period];
        Array.Fill(deliveryFactor, 1);
        for (var j = 0; j < system.Hydro.Length; j++)
            proximalWeight[j] = system.Sources[j].Curve.HasFlat ? linearUnitWeight : 0;
        if (system.Losses is not { } losses)
            return new(centreMW, deliveryFactor, proximalWeight, demandMW);

        var rowMW = system.RowMW(centreMW);
        var members = system.RowMW(deliveryFactor);
        demandMW += losses.LossMW(rowMW);
        for (var j = 0; j < centreMW.Length; j++)
        {
            if (system.Sources[j].LossRow is not { } row)
                continue;
            deliveryFactor[j] = Math.Max(minDeliveryFactor, 1 - losses.IncrementalLoss(row, rowMW));
            demandMW -= (1 - deliveryFactor[j]) * centreMW[j];

            // Gershgorin: this diagonal is at least the curvature 2·λ·B that the tangent leaves out, so a round does
            // not overshoot.
            for (var other = 0; other < members.Length; other++)
                proximalWeight[j] += 2 * Math.Abs(price * losses.B[row][other]) * members[other];
        }

        return new(centreMW, deliveryFactor, proximalWeight, demandMW);
    }
}
