using System.Numerics;
using CSparse;
using CSparse.Storage;
using Penstock.Cases;

namespace Penstock.Grid;

/// <summary>
/// The bus admittance matrix Y of a network, with I = Y·V [pu], and the four admittances of each branch.
/// </summary>
internal sealed class Admittances
{
    private readonly (int From, int To, Complex FromFrom, Complex FromTo, Complex ToFrom, Complex ToTo)[] branches;

    public Admittances(IReadOnlyList<Bus> buses, AcNetwork network)
    {
        var index = buses.Index().ToDictionary(bus => bus.Item.Name, bus => bus.Index);
        branches =
        [
            .. network.Branches.Select(branch =>
            {
                // A π section behind an ideal transformer of complex ratio n.
                var series = 1 / new Complex(branch.ResistancePu, branch.ReactancePu);
                var own = series + new Complex(0, branch.ChargingPu / 2);
                var n = Complex.FromPolarCoordinates(branch.Tap, double.DegreesToRadians(branch.ShiftDeg));
                return (
                    index[branch.From],
                    index[branch.To],
                    own / (branch.Tap * branch.Tap),
                    -series / Complex.Conjugate(n),
                    -series / n,
                    own
                );
            }),
        ];

        // Every diagonal entry is stored, even if zero, for the Jacobian needs its place.
        var entries = new CoordinateStorage<Complex>(buses.Count, buses.Count, buses.Count + 4 * branches.Length);
        foreach (var (b, bus) in buses.Index())
            entries.At(b, b, new Complex(bus.ShuntMW, bus.ShuntMVAr) / network.BaseMVA + double.Epsilon);
        foreach (var (from, to, fromFrom, fromTo, toFrom, toTo) in branches)
        {
            entries.At(from, from, fromFrom);
            entries.At(from, to, fromTo);
            entries.At(to, from, toFrom);
            entries.At(to, to, toTo);
        }

        Matrix = CompressedColumnStorage<Complex>.OfIndexed(entries);
        Order = CSparse.Ordering.AMD.Generate(Matrix, ColumnOrdering.MinimumDegreeAtPlusA)[..buses.Count];
    }

    public CompressedColumnStorage<Complex> Matrix { get; }

    /// <summary>The buses in an order of elimination that keeps factors sparse.</summary>
    public int[] Order { get; }

    /// <summary>S = V·conj(Y·V): the power that each bus puts into the network [pu].</summary>
    public Complex[] Injections(Complex[] voltages)
    {
        var power = new Complex[voltages.Length];
        Matrix.Multiply(voltages, power);
        for (var b = 0; b < power.Length; b++)
            power[b] = voltages[b] * Complex.Conjugate(power[b]);
        return power;
    }

    /// <summary>The power that enters a branch at each end [pu].</summary>
    public (Complex From, Complex To) Flow(int branch, Complex[] voltages)
    {
        var y = branches[branch];
        var (from, to) = (voltages[y.From], voltages[y.To]);
        return (
            from * Complex.Conjugate(y.FromFrom * from + y.FromTo * to),
            to * Complex.Conjugate(y.ToFrom * from + y.ToTo * to)
        );
    }
}
