using System.Text.Json;

namespace Penstock.Methods;

/// <summary>A way to schedule a case. Every method's schedule has passed the same audit.</summary>
public enum SolveMethod
{
    /// <summary>The default: a search and a proof side by side. It takes every case.</summary>
    Auto,

    /// <summary>Newton's method on the water values, for fixed-head plants and convex units that always run.</summary>
    Newton,

    /// <summary>
    /// Lagrangian relaxation with SQP, carried to a schedule by an augmented Lagrangian; see
    /// <see cref="SolveOptions.Strategy"/>.
    /// </summary>
    Lagrangian,

    /// <summary>
    /// The cheapest of many random draws, period by period; see <see cref="SolveOptions.Search"/>. It proves no bound.
    /// </summary>
    RandomSearch,

    /// <summary>
    /// A binary genetic algorithm over the whole horizon; see <see cref="SolveOptions.Search"/>. It proves no bound.
    /// </summary>
    Genetic,

    /// <summary>
    /// First-order moves from one feasible schedule to a cheaper one, for units that always run, with AC losses and
    /// fuel contracts.
    /// </summary>
    Gradient,
}

internal static class SolveMethods
{
    /// <summary>The method's name on the command line and in results.</summary>
    public static string Name(this SolveMethod method) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString());
}
