namespace Penstock.Numerics.Optimisation;

/// <summary>
/// Finds a convex combination of each block's columns, with weights α ≥ 0 that sum to one, so as to minimise Σ (eⱼ·αⱼ +
/// ½·hⱼ·αⱼ²) + ½·Σ Tᵢ·(b + Σ αⱼ·gⱼ)ᵢ².
/// </summary>
/// <remarks>
/// With h = 0 this is the dual of a bundle method's master problem. Mehrotra's interior-point method solves
/// <code>
/// eⱼ + hⱼ·αⱼ − gⱼ·d − r = sⱼ,   αⱼ·sⱼ = 0,   Σ αⱼ = 1 in each block,   d/T + b + Σ αⱼ·gⱼ = 0
/// </code>
/// with one level r a block. Eliminating α, s and r leaves (1/T + Σ Dⱼ·(gⱼ − ḡ)(gⱼ − ḡ)ᵀ)·Δd = …, where Dⱼ = 1/(sⱼ/αⱼ +
/// hⱼ) and ḡ is the block's mean by D. A block touches few coordinates, so that matrix is sparse.
/// </remarks>
internal sealed class ConvexCombinationQp
{
    private const int MaxIterations = 80;

    // At the end, the equations' residual may cost this share of the gap allowed.
    private const double InfeasibilityShare = 1e-3;

    // Once the steps have cut the first residual to this share, what is left of it is rounding.
    private const double ResidualRounding = 1e-14;

    // The centring target stays above this share of the gap allowed, since less only harms the conditioning.
    private const double MinTargetShare = 0.01;

    // A step goes this share of the way to the nearest bound, so that the iterate stays interior.
    private const double FractionToBoundary = 0.995;

    // A shorter step means that the method has stalled.
    private const double MinStepLength = 1e-9;

    private readonly Block[] blocks;
    private readonly BlockCholesky normal;
    private readonly double[] inverseMetric;
    private readonly double[] residual;
    private readonly double[] change;
    private readonly double[] scratch;

    /// <param name="size">The number of coordinates.</param>
    /// <param name="supports">The coordinates that each block's columns touch.</param>
    public ConvexCombinationQp(int size, int[][] supports)
    {
        normal = new(size, supports);
        blocks =
        [
            .. supports.Select(support => new Block(
                support,
                [.. support.SelectMany((i, a) => support.Take(a + 1).Select(j => normal.Find(i, j)))]
            )),
        ];
        Step = new double[size];
        inverseMetric = new double[size];
        residual = new double[size];
        change = new double[size];
        scratch = new double[blocks.Select(block => block.Places.Length + block.Support.Length).DefaultIfEmpty().Max()];
    }

    /// <summary>d = −T·(b + Σ αⱼ·gⱼ) at the solution.</summary>
    public double[] Step { get; }

    /// <summary>A block's columns, for the caller to fill. There must be at least one.</summary>
    public List<WeightedColumn> Columns(int block) => blocks[block].Columns;

    /// <summary>Sets each column's weight, and <see cref="Step"/>.</summary>
    /// <param name="offset">b.</param>
    /// <param name="metric">T, all positive.</param>
    /// <param name="absolute">Stop this close to the optimum,</param>
    /// <param name="relative">or within this fraction of it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void Solve(
        double[] offset,
        double[] metric,
        double absolute,
        double relative,
        CancellationToken cancellation
    )
    {
        for (var i = 0; i < Step.Length; i++)
        {
            inverseMetric[i] = 1 / metric[i];
            Step[i] = 0;
        }
        var count = Start(metric, absolute);
        for (var (iteration, residualShare) = (0, 1.0); iteration < MaxIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (gap, objective, infeasibility) = Measure(offset, metric);
            var enough = Math.Max(absolute, relative * objective);
            if (gap <= enough && (infeasibility <= InfeasibilityShare * enough || residualShare < ResidualRounding))
                return;

            Factor();
            var affineLength = Math.Min(1, FindDirection(0, correct: false));
            var target = Math.Max(gap * Math.Pow(GapAfter(affineLength) / gap, 3), MinTargetShare * enough) / count;
            var length = Math.Min(1, FractionToBoundary * FindDirection(target, correct: true));
            if (!(length > MinStepLength))
                return;
            Move(length);
            residualShare *= 1 - length;
        }
    }

    // Equal weights, and slacks as large as the steps that the columns can cause.
    private int Start(double[] metric, double least)
    {
        var count = 0;
        var size = 0.0;
        foreach (var block in blocks)
        {
            foreach (var column in block.Columns)
            {
                column.Weight = 1.0 / block.Columns.Count;
                count++;
                var spread = 0.0;
                for (var a = 0; a < block.Support.Length; a++)
                    spread += metric[block.Support[a]] * Math.Pow(column.Gradient[a] - block.Columns[0].Gradient[a], 2);
                size += Math.Abs(column.Cost) + column.Curvature + spread;
            }
        }

        foreach (var block in blocks)
        {
            block.Level = double.PositiveInfinity;
            foreach (var column in block.Columns)
                block.Level = Math.Min(block.Level, column.Marginal - size / count - least);
            foreach (var column in block.Columns)
                column.Slack = column.Marginal - block.Level;
        }

        return count;
    }

    private (double Gap, double Objective, double Infeasibility) Measure(double[] offset, double[] metric)
    {
        var gap = 0.0;
        var objective = 0.0;
        var infeasibility = 0.0;
        offset.CopyTo(residual, 0);
        foreach (var block in blocks)
        {
            foreach (var column in block.Columns)
            {
                gap += column.Weight * column.Slack;
                objective += column.Weight * (column.Cost + column.Marginal) / 2;
                column.DualResidual =
                    column.Marginal - Dense.Dot(column.Gradient, Step, block.Support) - block.Level - column.Slack;
                for (var a = 0; a < block.Support.Length; a++)
                    residual[block.Support[a]] += column.Weight * column.Gradient[a];
            }
        }

        for (var i = 0; i < Step.Length; i++)
        {
            objective += metric[i] * residual[i] * residual[i] / 2;
            residual[i] += Step[i] * inverseMetric[i];
            infeasibility += metric[i] * residual[i] * residual[i] / 2;
        }

        return (gap, objective, infeasibility);
    }

    private void Factor()
    {
        normal.Reset(inverseMetric);
        foreach (var block in blocks)
        {
            var size = block.Support.Length;
            Span<double> centred = scratch.AsSpan(0, size),
                products = scratch.AsSpan(size, block.Places.Length);
            Array.Clear(block.Mean);
            products.Clear();
            block.Scaling = 0;
            foreach (var column in block.Columns)
                block.Scaling += column.Scaling = 1 / (column.Slack / column.Weight + column.Curvature);
            foreach (var column in block.Columns)
                Dense.AddScaled(block.Mean, column.Scaling / block.Scaling, column.Gradient);
            foreach (var column in block.Columns)
            {
                for (var a = 0; a < size; a++)
                    centred[a] = column.Gradient[a] - block.Mean[a];
                for (var a = 0; a < size; a++)
                    Dense.AddScaled(products.Slice(a * (a + 1) / 2, a + 1), column.Scaling * centred[a], centred);
            }

            for (var e = 0; e < products.Length; e++)
                normal.Add(block.Places[e], products[e]);
        }

        normal.Factor();
    }

    // Newton's direction towards α·s = target, and how far it can be followed.
    private double FindDirection(double target, bool correct)
    {
        for (var i = 0; i < change.Length; i++)
            change[i] = -residual[i];
        foreach (var block in blocks)
        {
            var sumResidual = 1.0;
            foreach (var column in block.Columns)
            {
                column.RightSide =
                    (target - (correct ? column.WeightChange * column.SlackChange : 0)) / column.Weight
                    - column.Slack
                    - column.DualResidual;
                sumResidual -= column.Weight + column.Scaling * column.RightSide;
            }

            block.LevelChange = sumResidual / block.Scaling;
            foreach (var column in block.Columns)
            {
                var weightStep = column.Scaling * (column.RightSide + block.LevelChange);
                for (var a = 0; a < block.Support.Length; a++)
                    change[block.Support[a]] -= weightStep * column.Gradient[a];
            }
        }

        normal.Solve(change);
        var steepest = 0.0;
        foreach (var block in blocks)
        {
            block.LevelChange -= Dense.Dot(block.Mean, change, block.Support);
            foreach (var column in block.Columns)
            {
                var rise = Dense.Dot(column.Gradient, change, block.Support) + block.LevelChange;
                column.WeightChange = column.Scaling * (column.RightSide + rise);
                column.SlackChange = column.Curvature * column.WeightChange - rise + column.DualResidual;
                steepest = Math.Max(
                    steepest,
                    Math.Max(-column.WeightChange / column.Weight, -column.SlackChange / column.Slack)
                );
            }
        }

        return 1 / steepest;
    }

    private double GapAfter(double length)
    {
        var gap = 0.0;
        foreach (var block in blocks)
        {
            foreach (var column in block.Columns)
                gap += (column.Weight + length * column.WeightChange) * (column.Slack + length * column.SlackChange);
        }

        return gap;
    }

    private void Move(double length)
    {
        Dense.AddScaled(Step, length, change);
        foreach (var block in blocks)
        {
            block.Level += length * block.LevelChange;
            foreach (var column in block.Columns)
            {
                column.Weight += length * column.WeightChange;
                column.Slack += length * column.SlackChange;
            }
        }
    }

    private sealed record Block(int[] Support, (int Column, int Entry)[] Places)
    {
        public List<WeightedColumn> Columns { get; } = [];

        public double[] Mean { get; } = new double[Support.Length];

        public double Scaling { get; set; }

        public double Level { get; set; }

        public double LevelChange { get; set; }
    }
}

/// <summary>
/// One column of a <see cref="ConvexCombinationQp"/>. The caller sets the first three members and reads the weight; the
/// rest is the solver's.
/// </summary>
internal class WeightedColumn(double[] gradient)
{
    /// <summary>g, on the block's coordinates.</summary>
    public double[] Gradient => gradient;

    /// <summary>e.</summary>
    public double Cost { get; set; }

    /// <summary>h.</summary>
    public double Curvature { get; set; }

    /// <summary>α.</summary>
    public double Weight { get; set; }

    public double Marginal => Cost + Curvature * Weight;

    public double Slack { get; set; }

    public double Scaling { get; set; }

    public double DualResidual { get; set; }

    public double RightSide { get; set; }

    public double WeightChange { get; set; }

    public double SlackChange { get; set; }
}
