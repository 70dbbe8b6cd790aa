using MathNet.Numerics.LinearAlgebra;

namespace Penstock.Numerics.Optimisation;

/// <summary>
/// Minimises ½·xᵀ·M·x − bᵀ·x within a box around zero, for a positive definite M, by the primal active-set method:
/// go towards the minimum over the free variables, hold the first to reach a side, and free one whose gradient points
/// inwards.
/// </summary>
internal static class BoxQuadratic
{
    public static double[] Minimise(Matrix<double> m, double[] b, Interval[] box)
    {
        var x = new double[b.Length];
        var downhill = b;
        var held = b.Select((_, i) => !CanMove(i)).ToArray();
        for (var change = 0; change < 4 * b.Length + 10; change++)
        {
            int[] free = [.. Enumerable.Range(0, b.Length).Where(i => !held[i])];
            var step = Step(m, downhill, free);
            double[] reach =
            [
                .. free.Select(
                    (i, k) => step[k] == 0 ? 1 : ((step[k] > 0 ? box[i].High : box[i].Low) - x[i]) / step[k]
                ),
            ];
            var length = reach.Append(1).Min();
            foreach (var (k, i) in free.Index())
            {
                held[i] = length < 1 && reach[k] == length;
                x[i] = held[i] ? (step[k] > 0 ? box[i].High : box[i].Low) : box[i].Clamp(x[i] + length * step[k]);
            }

            downhill = (Vector<double>.Build.Dense(b) - m * Vector<double>.Build.Dense(x)).ToArray();
            if (length < 1)
                continue;
            if (Enumerable.Range(0, b.Length).Where(i => held[i] && CanMove(i)).ToList() is not [_, ..] inward)
                break;
            held[inward.MaxBy(i => downhill[i] * downhill[i] / m[i, i])] = false;
        }

        return x;

        bool CanMove(int i) => downhill[i] > 0 ? x[i] < box[i].High : x[i] > box[i].Low;
    }

    // Scaled to a unit diagonal, since the variables may differ by many orders of magnitude.
    private static double[] Step(Matrix<double> m, double[] downhill, int[] free)
    {
        if (free.Length == 0)
            return [];
        var scale = Array.ConvertAll(free, i => 1 / Math.Sqrt(m[i, i]));
        var scaled = Matrix<double>.Build.Dense(free.Length, free.Length, (i, k) =>
            scale[i] * m[free[i], free[k]] * scale[k]
        );
        return
        [
            .. scaled
                .LU()
                .Solve(Vector<double>.Build.Dense(free.Length, i => scale[i] * downhill[free[i]]))
                .Zip(scale, (value, by) => value * by),
        ];
    }
}
