namespace Penstock.Cases.Validation;

/// <summary>Keeps a large case from burying its other warnings under many of one kind.</summary>
internal static class AlikeWarnings
{
    private const int MostSeparate = 3;
    private const int MostNamed = 5;

    /// <summary>A few warnings as they are. Of more, the first alone, which then names the other items.</summary>
    public static IReadOnlyList<Finding> SummedUp(IReadOnlyList<Finding> alike)
    {
        if (alike.Count <= MostSeparate)
            return alike;
        string[] others = [.. alike.Skip(1).Select(finding => Words.Quote(finding.Place.Problem("").Item ?? ""))];
        return
        [
            alike[0] with
            {
                Message = $"{alike[0].Message} The like holds for {Words.List(others, most: MostNamed)}.",
            },
        ];
    }
}
