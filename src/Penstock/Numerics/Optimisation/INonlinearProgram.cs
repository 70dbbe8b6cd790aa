namespace Penstock.Numerics.Optimisation;

/// <summary>
/// min f(x) subject to c(x) = 0 for the first constraints, c(x) ≤ 0 for the rest, and limits on each variable.
/// </summary>
internal interface INonlinearProgram
{
    /// <summary>One for each variable; an end may be infinite.</summary>
    ReadOnlySpan<Interval> Limits { get; }

    int Constraints { get; }

    int Equalities { get; }

    /// <summary>Returns f, and writes every entry of its gradient, of c, and of c's Jacobian row by row.</summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> gradient, Span<double> constraints, Span<double> jacobian);
}
