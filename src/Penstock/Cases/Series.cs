using System.Collections;
using System.Runtime.CompilerServices;

namespace Penstock.Cases;

/// <summary>
/// A value for each period: one number for all of them, or a list. Write <c>5.0</c> or <c>[5, 6, 7]</c>.
/// </summary>
[CollectionBuilder(typeof(Series), nameof(FromValues))]
public sealed class Series : IEnumerable<double>
{
    private readonly double[] values;

    private Series(double[] values, bool isConstant) => (this.values, IsConstant) = (values, isConstant);

    /// <summary>A limit that never binds.</summary>
    public static Series Unlimited { get; } = double.PositiveInfinity;

    /// <summary>Stands in a series of fixed values for a period that is not fixed.</summary>
    public const double Free = double.NaN;

    /// <summary>Whether one number stands for every period.</summary>
    public bool IsConstant { get; }

    /// <summary>The value in a period, counted from 0.</summary>
    public double this[int period] => values[IsConstant ? 0 : period];

    /// <summary>The same value in every period.</summary>
    public static implicit operator Series(double value) => new([value], isConstant: true);

    /// <summary>One value for each period.</summary>
    public static Series FromValues(ReadOnlySpan<double> values) => new(values.ToArray(), isConstant: false);

    /// <summary>The values as given: a single one if the series is constant.</summary>
    public IEnumerator<double> GetEnumerator() => ((IEnumerable<double>)values).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The value in a period; null if it is <see cref="Free"/>.</summary>
    internal double? Given(int period) => double.IsNaN(this[period]) ? null : this[period];

    /// <summary>With this value wherever it is <see cref="Free"/>.</summary>
    internal Series Or(double value) => Map(given => double.IsNaN(given) ? value : given);

    internal bool IsAll(double value) => Array.TrueForAll(values, value.Equals);

    internal Series Map(Func<double, double> function) => new([.. values.Select(function)], IsConstant);
}
