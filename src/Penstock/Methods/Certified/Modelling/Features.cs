namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// The features that are stated to a <see cref="Formulation"/> and known to the method in no other way.
/// </summary>
internal static class Features
{
    /// <summary>Those with variables of their own, which may give power to a bus or draw it.</summary>
    public static readonly Action<Formulation>[] Devices = [RenewableRows.Add, BatteryRows.Add];

    /// <summary>Those that limit the results of other items.</summary>
    public static readonly Action<Formulation>[] Rules = [ConstraintRows.Add];
}
