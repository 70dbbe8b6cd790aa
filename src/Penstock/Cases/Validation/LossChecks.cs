using MathNet.Numerics.LinearAlgebra;
using Penstock.Physics;

namespace Penstock.Cases.Validation;

/// <summary>The loss formula.</summary>
internal static class LossChecks
{
    private static Place Top => Place.Root["losses"];

    public static void Run(Case @case, Findings findings)
    {
        if (@case.Losses is not { } losses)
            return;
        if (@case.Buses.Length > 1)
            findings.Error(
                Top,
                "cannot stand beside several buses: the formula takes the place of the network. Remove the "
                    + "one or the other."
            );
        CheckSources(@case, losses, findings);
        findings.Check(Top["b00"], losses.B00, Allowed.Any);
        findings.CheckEach(Top["b0"], losses.B0, Allowed.Any);
        if (!losses.B0.IsEmpty)
            HasOneEach(Top["b0"], losses.B0.Length, "value");
        if (!HasOneEach(Top["b"], losses.B.Length, "row"))
            return;
        var isSquare = true;
        foreach (var (i, row) in losses.B.Index())
            isSquare &=
                findings.CheckEach(Top["b"][i], row, Allowed.Any) && HasOneEach(Top["b"][i], row.Length, "value");
        if (isSquare)
            CheckMatrix(losses, findings);

        bool HasOneEach(Place place, int count, string noun)
        {
            if (count == losses.Sources.Length)
                return count > 0;
            var sources = Words.List([.. losses.Sources.Select(Words.Quote)], most: 6);
            findings.Error(
                place,
                $"has {Words.Count(count, noun)} for {Words.Count(losses.Sources.Length, "source")}. Give one "
                    + $"for each of {sources}, or change sources.",
                Top["sources"]
            );
            return false;
        }
    }

    private static void CheckSources(Case @case, LossFormula losses, Findings findings)
    {
        var known = new SourceNames(@case, findings);
        HashSet<string> seen = [];
        if (losses.Sources.IsEmpty)
            findings.Error(Top["sources"], "is empty. Name the sources that cause losses, or remove losses.");
        foreach (var (i, name) in losses.Sources.Index())
            known.Resolve(Top["sources"][i], name, seen);
    }

    private static void CheckMatrix(LossFormula losses, Findings findings)
    {
        var b = Matrix<double>.Build.DenseOfRows(losses.B.Select(row => row.AsEnumerable()));
        var rounding = 1e-12 * b.InfinityNorm();
        var before = findings.Errors.Count;
        for (var i = 0; i < b.RowCount; i++)
        {
            if (
                Enumerable.Range(0, i).FirstOrDefault(j => Math.Abs(b[i, j] - b[j, i]) > rounding, -1)
                is >= 0
                    and var column
            )
                findings.Error(
                    Top["b"][i][column],
                    $"differs from b[{column + 1}][{i + 1}], but the matrix must be symmetric. Correct one, or "
                        + "give both their mean, which leaves the loss as it is."
                );
        }

        if (findings.Errors.Count == before && losses.LeastEigenvalue() is var least && least < -rounding)
        {
            findings.Error(
                Top["b"],
                "is not positive semidefinite, as that of a real network is: it has the eigenvalue "
                    + $"{Words.Number(least, 3)} per MW. "
                    + "Look for an entry off the diagonal that is too large, or one on it that is too small."
            );
        }
    }
}
