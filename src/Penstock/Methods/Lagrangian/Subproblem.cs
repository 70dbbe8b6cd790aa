using Penstock.Solvers;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// A part of the case that, once its variables are duplicated, knows the rest only by what it is charged for them.
/// </summary>
internal abstract class Subproblem(Copy[] copies)
{
    /// <summary>Each variable's duplicate in the linear subproblems.</summary>
    public Copy[] Copies => copies;

    /// <summary>For the caller to set, one for each variable.</summary>
    public Charge[] Charges { get; } = new Charge[copies.Length];

    /// <summary>The variables at the last solution.</summary>
    public double[] Point { get; } = new double[copies.Length];

    /// <summary>The cost of the last solution without the charges.</summary>
    public double OwnCost { get; protected set; }

    /// <summary>
    /// Minimises its own cost plus the charges, if only locally. False if it provably has no solution at all.
    /// </summary>
    public abstract bool Solve();

    /// <summary>
    /// After <see cref="Solve"/> at prices alone: a proven lower bound on that minimum. A better solution met on the
    /// way replaces the last.
    /// </summary>
    /// <param name="precision">
    /// How far below the minimum a bound is close enough, as a fraction of the charges' size.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    public virtual double Certify(double precision, CancellationToken cancellation) =>
        OwnCost + Charges.Zip(Point, (charge, x) => charge.At(x)).Sum();
}

/// <summary>
/// price·x + ½·stiffness·(x − target)². The second term is the augmented Lagrangian's, and is zero in the dual.
/// </summary>
internal readonly record struct Charge(double Price, double Stiffness = 0, double Target = 0)
{
    public double At(double x) => Price * x + Stiffness * (x - Target) * (x - Target) / 2;

    public double SlopeAt(double x) => Price + Stiffness * (x - Target);
}

/// <summary>The duplicate of a variable: origin + unit × a column of the linear subproblems.</summary>
/// <param name="Column">Counted through both programs; negative if the variable has no duplicate.</param>
/// <param name="Unit">What one of the column stands for.</param>
/// <param name="Origin">The variable where the column is zero.</param>
/// <param name="Stiffness">
/// The typical worth of one generating unit's output over the square of what this variable then is.
/// </param>
internal readonly record struct Copy(int Column, double Unit, double Origin, double Stiffness)
{
    public static Copy None => new(-1, 1, 0, 0);

    public bool Exists => Column >= 0;

    public static Copy Of(Linear quantity, int firstColumn, double stiffness) =>
        new(firstColumn + quantity.Terms[0].Column, quantity.Terms[0].Weight, quantity.Constant, stiffness);

    public double ToColumn(double value) => (value - Origin) / Unit;

    public double At(double[] columns) => Origin + Unit * columns[Column];
}
