using Penstock.Solvers;

namespace Penstock.Methods.Lagrangian;

/// <summary>
/// One term of the dual function: a unit or plant whose variables are duplicated, so that the rest of the case enters
/// only through a Lagrangian term on each variable.
/// </summary>
internal abstract class Subproblem(DuplicatedVariable[] duplicates)
{
    /// <summary>Each variable's duplicate in the linear subproblems.</summary>
    public DuplicatedVariable[] Duplicates => duplicates;

    /// <summary>For the caller to set, one for each variable.</summary>
    public AugmentedTerm[] Terms { get; } = new AugmentedTerm[duplicates.Length];

    /// <summary>The variables at the last solution.</summary>
    public double[] Point { get; } = new double[duplicates.Length];

    /// <summary>The cost of the last solution without the Lagrangian terms.</summary>
    public double OwnCost { get; protected set; }

    /// <summary>
    /// Minimises its own cost plus the Lagrangian terms, if only locally. False if it provably has no solution at all.
    /// </summary>
    public abstract bool Solve();

    /// <summary>
    /// After <see cref="Solve"/> at prices alone: a proven lower bound on that minimum. A better solution met on the
    /// way replaces the last.
    /// </summary>
    /// <param name="precision">
    /// How far below the minimum a bound is close enough, as a fraction of the Lagrangian terms' size.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    public virtual double Certify(double precision, CancellationToken cancellation) =>
        OwnCost + Terms.Zip(Point, (term, x) => term.At(x)).Sum();
}

/// <summary>
/// λ·x + ½·ρ·(x − z)²: the multiplier λ is the price, ρ the penalty parameter, and the duplicate's value z the
/// target. The second term is the augmented Lagrangian's, and is zero in the dual.
/// </summary>
internal readonly record struct AugmentedTerm(double Price, double PenaltyParameter = 0, double Target = 0)
{
    public double At(double x) => Price * x + PenaltyParameter * (x - Target) * (x - Target) / 2;

    public double SlopeAt(double x) => Price + PenaltyParameter * (x - Target);
}

/// <summary>The duplicate of a variable: origin + unit × a column of the linear subproblems.</summary>
/// <param name="Column">Counted through both programs; negative if the variable has no duplicate.</param>
/// <param name="Unit">What one of the column stands for.</param>
/// <param name="Origin">The variable where the column is zero.</param>
/// <param name="PenaltyParameter">
/// The base of the augmented term's ρ: the cost of one generating unit's output for the period, over the square of this
/// variable's size at that output. One common factor then suits power, flow and volume alike.
/// </param>
internal readonly record struct DuplicatedVariable(int Column, double Unit, double Origin, double PenaltyParameter)
{
    public static DuplicatedVariable None => new(-1, 1, 0, 0);

    public bool Exists => Column >= 0;

    public static DuplicatedVariable Of(Linear quantity, int firstColumn, double penaltyParameter) =>
        new(firstColumn + quantity.Terms[0].Column, quantity.Terms[0].Weight, quantity.Constant, penaltyParameter);

    public double ToColumn(double value) => (value - Origin) / Unit;

    public double At(double[] columns) => Origin + Unit * columns[Column];
}
