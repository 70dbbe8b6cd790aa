using System.Collections.Immutable;

namespace Penstock.Cases;

/// <summary>
/// How the normal scores behind random inflows move together. It leaves each period's distribution as it is, and
/// ensembles alone.
/// </summary>
public sealed record InflowCorrelation
{
    /// <summary>
    /// The correlation of one reservoir's scores an hour apart, from 0 to 1. Over h hours it is this to the power h.
    /// </summary>
    public double InTime { get; init; }

    /// <summary>
    /// The correlations within a period: a row and a column for each reservoir with a distribution, in the case's
    /// order. Empty for none.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> BetweenReservoirs { get; init; } = [];

    /// <summary>
    /// The rows of the lower triangle L with L·Lᵀ = the matrix; null unless that is positive semidefinite.
    /// </summary>
    /// <remarks>A library's Cholesky would refuse the singular matrix of two perfectly correlated rivers.</remarks>
    internal double[][]? Factor()
    {
        const double Rounding = 1e-10;
        var rows = new double[BetweenReservoirs.Length][];
        for (var i = 0; i < rows.Length; i++)
        {
            rows[i] = new double[i + 1];
            for (var j = 0; j <= i; j++)
            {
                var rest = BetweenReservoirs[i][j] - Numerics.Dense.Dot(rows[i].AsSpan(0, j), rows[j].AsSpan(0, j));
                if (j == i ? rest < -Rounding : rows[j][j] == 0 && rest * rest > Rounding)
                    return null;
                rows[i][j] =
                    j == i ? (rest > Rounding ? Math.Sqrt(rest) : 0)
                    : rows[j][j] == 0 ? 0
                    : rest / rows[j][j];
            }
        }

        return rows;
    }
}
