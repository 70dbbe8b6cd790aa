namespace Penstock.Methods.Lagrangian;

/// <summary>How the Lagrangian method treats a hydro plant's combinations of units and zones.</summary>
public enum Strategy
{
    /// <summary>One nonlinear program for each combination. It gives the best bound.</summary>
    D1 = 1,

    /// <summary>
    /// Unit powers are duplicated and the plant's reserve is relaxed, which leaves one nonlinear program a plant.
    /// </summary>
    D2,

    /// <summary><see cref="D1"/> for a plant with at most 20 combinations, <see cref="D2"/> for the others.</summary>
    D3,
}
