using Penstock.Cases;
using Penstock.Cases.Limits;
using Penstock.Numerics;
using Penstock.Solvers;

namespace Penstock.Methods.Certified.Modelling;

/// <summary>
/// What becomes of the limits that features state. A model that looks for a schedule keeps them, or charges for their
/// breach. One that looks for a conflict lets each give way.
/// </summary>
/// <param name="program">Where the rows go.</param>
/// <param name="case">The case whose numbers the features state.</param>
internal abstract class LimitRows(LinearProgram program, Case @case)
{
    public LinearProgram Program => program;

    public Case Case => @case;

    /// <summary>Whether any limit may be left out or eased, so that no range or row may lean on one.</summary>
    public abstract bool IsElastic { get; }

    public virtual bool Includes(Limit limit) => true;

    /// <summary>
    /// quantity ≤ bound for the upper side, and quantity ≥ bound for the lower. An infinite bound adds nothing.
    /// </summary>
    public abstract Row Hold(Limit limit, int side, Linear quantity, double bound, RowForm form);

    /// <summary>The same from both sides. The two rows may be one.</summary>
    public virtual (Row Lower, Row Upper) Between(
        Limit lower,
        Limit upper,
        Linear quantity,
        Interval bounds,
        RowForm form
    ) =>
        (
            Hold(lower, LimitKind.Lower, quantity, bounds.Low, form),
            Hold(upper, LimitKind.Upper, quantity, bounds.High, form)
        );

    /// <summary>
    /// Makes any column that a limit needs, for a row that may be added once a solver has the program.
    /// </summary>
    /// <param name="limit">Which.</param>
    /// <param name="side">From which side.</param>
    /// <param name="mostExcess">The most by which the quantity can pass it.</param>
    /// <param name="unit">The solver's unit of the quantity.</param>
    public virtual void Prepare(Limit limit, int side, double mostExcess, double unit) { }
}

/// <summary>How a limit's row is given to the solver. The default suits a power.</summary>
internal readonly record struct RowForm
{
    /// <summary>The solver's unit of the quantity. By default it follows from the row's weights.</summary>
    public double? Unit { get; init; }

    /// <summary>
    /// How far one unit of the key's number moves the bound, as a ramp's does by a period's hours. By default 1.
    /// </summary>
    public double? Effect { get; init; }

    /// <summary>
    /// A second limit, of which this row is a consequence too. Such a row only strengthens an elastic model.
    /// </summary>
    public (Limit Limit, double? Unit, double Effect)? Also { get; init; }

    /// <summary>Whether it ties rivers or units together. It is priced where those are solved apart.</summary>
    public bool Couples { get; init; }

    /// <summary>Whether it must be a row with a dual of its own, rather than the bound of a column.</summary>
    public bool NeedsRow { get; init; }

    /// <summary>Whether it seldom binds, so that a linear solver may leave it out until it is broken.</summary>
    public bool IsLazy { get; init; }
}
