using Penstock.Methods.Certified.Modelling;
using Penstock.Numerics;
using Penstock.Numerics.Optimisation;

namespace Penstock.Methods.Lagrangian.Hydro;

/// <summary>
/// The nonlinear program of one combination of a plant in one period: minimise the Lagrangian terms within the zones,
/// the plants' limits and the heads.
/// </summary>
/// <remarks>
/// Its unknowns, each scaled to about one, are the volume, the spill, one setting for the units of each zone, and their
/// number where that is free. The turbined flow is the sum of the units', so it needs neither an unknown nor an
/// equation.
/// </remarks>
internal sealed class PlantProgram : INonlinearProgram
{
    private const int FirstSetting = 2;

    // A scaled number of units below this is zero to the SQP solver.
    private const double IdleCount = 1e-6;

    // Keeps the row of a unit without power from being divided by zero.
    private const double MinScaleMW = 1e-3;

    private readonly PlantPeriod plantPeriod;
    private readonly AugmentedTerm[] terms;
    private readonly Interval[] limits;
    private readonly double[] scales;
    private readonly double[] maxMW;

    // Each quantity is its derivatives by the unknowns, and then its value.
    private readonly double[][] variables;
    private readonly double[][] plantMW;
    private readonly double[] head;
    private readonly double[] unitMW;
    private Combination combination = Combination.Of([], []);
    private double costScale;
    private int n;

    public PlantProgram(PlantPeriod plantPeriod, AugmentedTerm[] terms)
    {
        this.plantPeriod = plantPeriod;
        this.terms = terms;
        var house = plantPeriod.House;
        MaxVariables = FirstSetting + house.Zones.Length + house.Turbines.Length;
        MaxConstraints = 2 + 2 * house.Zones.Length + house.Plants.Length;
        limits = new Interval[MaxVariables];
        scales = new double[MaxVariables];
        maxMW = new double[house.Plants.Length];
        double[][] Quantities(int count) => [.. Enumerable.Range(0, count).Select(_ => new double[MaxVariables + 1])];
        variables = Quantities(plantPeriod.Variables);
        plantMW = Quantities(maxMW.Length);
        head = new double[MaxVariables + 1];
        unitMW = new double[MaxVariables + 1];
    }

    public int MaxVariables { get; }

    public int MaxConstraints { get; }

    public ReadOnlySpan<Interval> Limits => limits.AsSpan(0, n);

    public int Constraints { get; private set; }

    public int Equalities => 0;

    /// <summary>Becomes the program of this combination, with the objective divided by this scale.</summary>
    public void Select(Combination chosen, double objectiveScale)
    {
        combination = chosen;
        costScale = objectiveScale;
        n = 0;
        Add(plantPeriod.Volumes, plantPeriod.Volumes.Width);
        Add(plantPeriod.Spills, plantPeriod.House.MaxFlow);
        foreach (var (zone, _) in chosen.Running)
            Add(zone.Band.Settings, zone.Band.Settings.High);
        Constraints = Ends(chosen.Heads);
        foreach (var (zone, count) in chosen.Running)
        {
            if (count.Width > 0)
                Add(count, count.High);
            Constraints += Ends(zone.PowerLimits);
        }

        for (var p = 0; p < maxMW.Length; p++)
            Constraints += Ends(Interval.AtMost(maxMW[p] = plantPeriod.MaxMW(chosen, p)));

        void Add(Interval range, double scale)
        {
            scales[n] = scale > 0 ? scale : 1;
            limits[n] = 1 / scales[n++] * range;
        }

        static int Ends(Interval range) => (double.IsFinite(range.Low) ? 1 : 0) + (double.IsFinite(range.High) ? 1 : 0);
    }

    /// <summary>Writes the unknowns of a starting point. Every free count starts at its largest.</summary>
    public void Place(StartingPoint start, Span<double> x)
    {
        for (var i = 0; i < n; i++)
            x[i] = limits[i].High;
        x[PlantPeriod.Volume] = start.Volume / scales[PlantPeriod.Volume];
        x[PlantPeriod.Spill] = start.Spill / scales[PlantPeriod.Spill];
        for (var k = 0; k < combination.Running.Length; k++)
            x[FirstSetting + k] = combination.Running[k].Zone.Coarse.Settings[start.Setting] / scales[FirstSetting + k];
    }

    /// <summary>
    /// Whether a free count is zero. Its units' setting then has no gradient, and cannot follow the prices.
    /// </summary>
    public bool HasIdleGroup(ReadOnlySpan<double> x)
    {
        foreach (var count in x[(FirstSetting + combination.Running.Length)..n])
        {
            if (count < IdleCount)
                return true;
        }

        return false;
    }

    /// <summary>Writes the subproblem's variables at these unknowns.</summary>
    public void Read(ReadOnlySpan<double> x, Span<double> point)
    {
        Span<double> gradient = stackalloc double[n],
            constraints = stackalloc double[Constraints],
            jacobian = stackalloc double[n * Constraints];
        Evaluate(x, gradient, constraints, jacobian);
        for (var i = 0; i < point.Length; i++)
            point[i] = variables[i][n];
    }

    /// <summary>The running units at these unknowns, for a combination with integer counts.</summary>
    public Loading[] Loadings(double[] x, double[] point) =>
        [
            .. combination.Running.Select(
                (units, k) =>
                    units.Zone.Band.Load(
                        (int)units.Count.High,
                        x[FirstSetting + k] * scales[FirstSetting + k],
                        plantPeriod.House.HeadFunction.State(
                            units.Zone.Turbine.Dependence,
                            point[PlantPeriod.Volume],
                            point[PlantPeriod.Turbined],
                            point[PlantPeriod.Spill]
                        )
                    )
            ),
        ];

    public double Evaluate(
        ReadOnlySpan<double> x,
        Span<double> gradient,
        Span<double> constraints,
        Span<double> jacobian
    )
    {
        foreach (var quantity in variables)
            quantity.AsSpan(0, n + 1).Clear();
        foreach (var quantity in plantMW)
            quantity.AsSpan(0, n + 1).Clear();
        for (var i = 0; i < FirstSetting; i++)
        {
            variables[i][i] = scales[i];
            variables[i][n] = scales[i] * x[i];
        }
        var rows = new Rows(constraints, jacobian, n);
        AddFlows(x);
        FindHead();
        rows.Keep(head, combination.Heads, Math.Max(1, Math.Abs(combination.Heads.High)));
        AddPowers(x, ref rows);
        for (var p = 0; p < maxMW.Length; p++)
            rows.Keep(plantMW[p], Interval.AtMost(maxMW[p]), plantPeriod.House.MaxMW);

        var value = 0.0;
        gradient.Clear();
        for (var i = 0; i < variables.Length; i++)
        {
            value += terms[i].At(variables[i][n]);
            Dense.AddScaled(gradient, terms[i].SlopeAt(variables[i][n]) / costScale, variables[i]);
        }

        return value / costScale;
    }

    private void AddFlows(ReadOnlySpan<double> x)
    {
        var turbined = variables[PlantPeriod.Turbined];
        var free = FirstSetting + combination.Running.Length;
        for (var k = 0; k < combination.Running.Length; k++)
        {
            var (zone, counts) = combination.Running[k];
            var i = FirstSetting + k;
            var setting = x[i] * scales[i];
            var count = counts.Width > 0 ? x[free] * scales[free] : counts.High;
            var running = variables[PlantPeriod.Count(zone.Group)];
            var (flow, slope) = zone.Turbine.IsSetByPower
                ? (zone.Turbine.Output.At(setting, 0), zone.Turbine.Output.ByX.At(setting, 0))
                : (setting, 1);
            turbined[i] = count * slope * scales[i];
            turbined[n] += count * flow;
            running[n] += count;
            if (counts.Width > 0)
            {
                turbined[free] = flow * scales[free];
                running[free] = scales[free];
                free++;
            }
        }
    }

    private void FindHead()
    {
        var headFunction = plantPeriod.House.HeadFunction;
        var volume = variables[PlantPeriod.Volume];
        var spill = variables[PlantPeriod.Spill];
        var turbined = variables[PlantPeriod.Turbined];
        var shift = headFunction.Shift(Dependence.Head, volume[n], turbined[n], spill[n]);
        for (var i = 0; i < n; i++)
            head[i] = shift.ByVolume * volume[i] + shift.ByTurbined * turbined[i] + shift.BySpill * spill[i];
        head[n] = headFunction.State(Dependence.Head, volume[n], turbined[n], spill[n]);
    }

    private void AddPowers(ReadOnlySpan<double> x, ref Rows rows)
    {
        var free = FirstSetting + combination.Running.Length;
        for (var k = 0; k < combination.Running.Length; k++)
        {
            var (zone, counts) = combination.Running[k];
            var i = FirstSetting + k;
            var setting = x[i] * scales[i];
            var output = zone.Turbine.Output;
            var state = zone.Turbine.Dependence == Dependence.Head ? head : variables[PlantPeriod.Volume];
            var (power, bySetting, byState) = zone.Turbine.IsSetByPower
                ? (setting, 1, 0)
                : (output.At(setting, state[n]), output.ByX.At(setting, state[n]), output.ByY.At(setting, state[n]));
            for (var j = 0; j < n; j++)
                unitMW[j] = byState * state[j];
            unitMW[i] += bySetting * scales[i];
            unitMW[n] = power;
            rows.Keep(unitMW, zone.PowerLimits, Math.Max(zone.Band.Powers.High, MinScaleMW));

            var count = counts.Width > 0 ? x[free] * scales[free] : counts.High;
            foreach (ref var part in unitMW.AsSpan(0, n + 1))
                part *= count;
            if (counts.Width > 0)
                unitMW[free] += power * scales[free++];
            Dense.AddScaled(variables[PlantPeriod.Power(zone.Group)].AsSpan(0, n + 1), 1, unitMW);
            Dense.AddScaled(plantMW[zone.Plant].AsSpan(0, n + 1), 1, unitMW);
        }
    }

    private ref struct Rows(Span<double> constraints, Span<double> jacobian, int n)
    {
        private readonly Span<double> constraints = constraints;
        private readonly Span<double> jacobian = jacobian;
        private int next;

        public void Keep(double[] quantity, Interval limits, double size)
        {
            if (double.IsFinite(limits.Low))
                Add(quantity, limits.Low, -1 / size);
            if (double.IsFinite(limits.High))
                Add(quantity, limits.High, 1 / size);
        }

        private void Add(double[] quantity, double limit, double factor)
        {
            for (var i = 0; i < n; i++)
                jacobian[next * n + i] = factor * quantity[i];
            constraints[next++] = factor * (quantity[n] - limit);
        }
    }
}
