namespace Penstock.Numerics.Optimisation;

/// <summary>
/// Minimises b·y + Σ fₖ(y), each fₖ convex, not smooth, and known only by the cuts that the caller adds at each trial
/// point.
/// </summary>
/// <remarks>
/// <code>
/// model      f̌ₖ = the largest of component k's cuts
/// trial      ŷ + d, where d minimises b·d + Σ f̌ₖ(ŷ + d) + Σ dᵢ²/(2·t·Tᵢ) and ŷ is the centre
/// serious    the centre moves to the trial if the function falls by a tenth of what the model predicted; otherwise
/// only the model gains
/// aggregate  a full bundle merges its two lightest cuts by their weights, which keeps the last solution of the master
/// </code>
/// A component's value at a point is taken as the largest cut seen there, so a cut that an inexact oracle finds late
/// corrects the centre too.
/// </remarks>
internal sealed class ProximalBundle
{
    private const double SeriousStepShare = 0.1;
    private const double GoodStepShare = 0.5;
    private const double NegligibleWeight = 1e-7;

    // A cut must raise the model by more than this share of its own size to be new.
    private const double CutRounding = 1e-13;

    // The master problem is solved to this share of the tolerance, or of its own optimum.
    private const double MasterAccuracy = 0.01;

    // t is cut by this after a trial that rose by more than the predicted fall, and doubled after a good step.
    private const double ShrinkFactor = 0.7;

    // The range of t. Its floor keeps a small predicted fall meaningful.
    private static readonly Interval StepSizes = new(0.1, 1e6);

    private readonly ConvexCombinationQp master;
    private readonly int[][] supports;
    private readonly double[] linear;
    private readonly double[] metric;
    private readonly double[] scaledMetric;
    private readonly double[] atCentre;
    private readonly Func<int, int> capacity;
    private double stepSize = 1;
    private bool started;

    /// <param name="start">The first trial point.</param>
    /// <param name="linear">b.</param>
    /// <param name="metric">T: a likely step in each coordinate over its likely subgradient.</param>
    /// <param name="supports">The coordinates on which each component depends.</param>
    /// <param name="capacity">The most cuts to keep for a component with so many coordinates; at least two.</param>
    public ProximalBundle(double[] start, double[] linear, double[] metric, int[][] supports, Func<int, int> capacity)
    {
        Centre = [.. start];
        Trial = [.. start];
        scaledMetric = new double[start.Length];
        this.linear = linear;
        this.metric = metric;
        this.supports = supports;
        this.capacity = capacity;
        master = new(start.Length, supports);
        atCentre = [.. supports.Select(_ => double.NegativeInfinity)];
    }

    /// <summary>The best point so far.</summary>
    public double[] Centre { get; }

    /// <summary>Where the next cuts are wanted.</summary>
    public double[] Trial { get; }

    /// <summary>The function at the centre.</summary>
    public double Value => Dense.Dot(linear, Centre) + atCentre.Sum();

    /// <summary>
    /// How far the model falls from the centre to the trial point. Zero means that the centre is optimal.
    /// </summary>
    public double PredictedFall { get; private set; }

    public IEnumerable<Cut> Cuts(int component) => master.Columns(component).Cast<Cut>();

    /// <summary>Adds a cut, unless the model is already as high at both the trial point and the centre.</summary>
    public void Add(int component, Cut cut)
    {
        var support = supports[component];
        var cuts = master.Columns(component);
        var here = cut.At(Centre, support);
        var there = cut.At(Trial, support);
        var rounding = CutRounding * (Math.Abs(cut.Constant) + Math.Abs(there));
        if (there <= Model(component, Trial) + rounding && here <= atCentre[component] + rounding)
            return;
        Keep(component, cut);
        if (started && cuts.Count > capacity(support.Length))
            Aggregate(cuts);
    }

    /// <summary>Adds a cut that is known in advance, wherever it lies.</summary>
    public void Keep(int component, Cut cut)
    {
        atCentre[component] = Math.Max(atCentre[component], cut.At(Centre, supports[component]));
        master.Columns(component).Add(cut);
    }

    /// <summary>
    /// Judges the trial point by the cuts added at it, and finds the next. Returns whether the step was serious.
    /// </summary>
    /// <param name="tolerance">A fall too small to matter.</param>
    /// <param name="cancellation">Stops the work.</param>
    public bool Advance(double tolerance, CancellationToken cancellation)
    {
        var share = started ? (Value - Model(Trial)) / Math.Max(PredictedFall, double.Epsilon) : 0;
        var isSerious = !started || share >= SeriousStepShare;
        if (isSerious)
        {
            Trial.CopyTo(Centre, 0);
            for (var k = 0; k < supports.Length; k++)
                atCentre[k] = Model(k, Centre);
        }

        stepSize = StepSizes.Clamp(
            stepSize
                * (
                    share >= GoodStepShare ? 2
                    : share < -1 ? ShrinkFactor
                    : 1
                )
        );
        started = true;
        for (var i = 0; i < metric.Length; i++)
            scaledMetric[i] = stepSize * metric[i];
        for (var k = 0; k < supports.Length; k++)
        {
            foreach (var cut in master.Columns(k))
                cut.Cost = atCentre[k] - ((Cut)cut).At(Centre, supports[k]);
        }

        master.Solve(linear, scaledMetric, MasterAccuracy * tolerance, MasterAccuracy, cancellation);
        for (var i = 0; i < Trial.Length; i++)
            Trial[i] = Centre[i] + master.Step[i];
        PredictedFall = Value - Model(Trial);
        return isSerious;
    }

    // The newest cut is last, and has no weight yet.
    private static void Aggregate(List<WeightedColumn> cuts)
    {
        var lightest = cuts.SkipLast(1).Cast<Cut>().OrderBy(cut => cut.Weight).Take(2).ToArray();
        cuts.Remove(lightest[0]);
        if (lightest[0].Weight > NegligibleWeight)
            cuts[cuts.IndexOf(lightest[1])] = Cut.Merge(lightest[0], lightest[1]);
    }

    private double Model(double[] y)
    {
        var value = Dense.Dot(linear, y);
        for (var k = 0; k < supports.Length; k++)
            value += Model(k, y);
        return value;
    }

    private double Model(int component, double[] y)
    {
        var highest = double.NegativeInfinity;
        foreach (var cut in master.Columns(component))
            highest = Math.Max(highest, ((Cut)cut).At(y, supports[component]));
        return highest;
    }
}

/// <summary>A plane on or under one component of a convex function: constant + gradient·y.</summary>
/// <param name="constant">Its value at the origin.</param>
/// <param name="gradient">On the component's coordinates.</param>
/// <param name="origin">What gave rise to it, such as a subproblem's solution. Merged cuts merge their origins.</param>
internal sealed class Cut(double constant, double[] gradient, double[] origin) : WeightedColumn(gradient)
{
    public double Constant => constant;

    public double[] Origin => origin;

    public static Cut Merge(Cut a, Cut b)
    {
        var share = b.Weight / (a.Weight + b.Weight);
        double[] Mix(double[] first, double[] second) => [.. first.Zip(second, (x, y) => double.Lerp(x, y, share))];
        return new(double.Lerp(a.Constant, b.Constant, share), Mix(a.Gradient, b.Gradient), Mix(a.Origin, b.Origin))
        {
            Weight = a.Weight + b.Weight,
        };
    }

    public double At(double[] y, int[] support) => constant + Dense.Dot(Gradient, y, support);
}
