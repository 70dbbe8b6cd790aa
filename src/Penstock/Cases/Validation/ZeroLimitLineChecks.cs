namespace Penstock.Cases.Validation;

/// <summary>
/// Warns of a line whose limit of zero is meant as an outage. The line keeps its DC equation, flow = Δθ / x, so it
/// forces equal angles at its ends, and so restricts every other line that shares a loop with it.
/// </summary>
internal static class ZeroLimitLineChecks
{
    /// <summary>For a valid case.</summary>
    public static void Run(Case @case, Findings findings)
    {
        int[] dcLines = [.. Enumerable.Range(0, @case.Lines.Length).Where(k => @case.Lines[k].ReactancePu is not null)];
        int[] suspects = [.. dcLines.Where(k => @case.Lines[k].LimitMW.Contains(0) && !IsSoft(@case, @case.Lines[k]))];
        if (suspects.Length == 0)
            return;

        var meshOf = Meshes(@case, dcLines);
        var linesOfMesh = dcLines.ToLookup(k => meshOf[k], k => @case.Lines[k]);
        List<Finding> blocking = [];
        foreach (var k in suspects)
        {
            var line = @case.Lines[k];
            Line? OpenNeighbour(int t) => linesOfMesh[meshOf[k]].FirstOrDefault(other => !IsHeldAtZero(other, t));
            int[] periods =
            [
                .. Enumerable.Range(0, @case.Periods).Where(t => IsHeldAtZero(line, t) && OpenNeighbour(t) is not null),
            ];
            if (periods.Length == 0)
                continue;
            blocking.Add(
                new(
                    Place.OfItem("lines", k, line.Name)["limit_mw"],
                    $"is 0 in {Words.Periods(periods)}, which is not an outage. "
                        + $"The line still ties the angles of {Words.Quote(line.From)} and {Words.Quote(line.To)}, "
                        + "so it also blocks flow on the lines in a loop with it, such as "
                        + $"{Words.Quote(OpenNeighbour(periods[0])!.Name)}. "
                        + "For an outage remove the line, and solve those periods as a case of their own if "
                        + "it is in service in others. For no limit, leave limit_mw out."
                )
            );
        }

        findings.Warnings.AddRange(AlikeWarnings.SummedUp(blocking));
    }

    private static bool IsHeldAtZero(Line line, int period) => line.FlowLimitsMW(period).Width == 0;

    private static bool IsSoft(Case @case, Line line) =>
        @case.SoftLimits.Any(soft =>
            soft.Limit == "limit_mw" && (soft.Items.IsEmpty || soft.Items.Contains(line.Name))
        );

    /// <summary>
    /// A label for each line, equal for two lines if some loop runs through both: the graph's biconnected components.
    /// Each line outside a spanning tree closes one loop with it, and loops that share a line are merged.
    /// </summary>
    private static int[] Meshes(Case @case, int[] dcLines)
    {
        var tree = SpanningTree(@case, dcLines);
        int[] labels = [.. Enumerable.Range(0, @case.Lines.Length)];
        foreach (var k in dcLines)
        {
            var one = tree[@case.Lines[k].From];
            var other = tree[@case.Lines[k].To];
            while (!ReferenceEquals(one, other))
            {
                if (one.Depth < other.Depth)
                    (one, other) = (other, one);
                labels[Root(one.LineToParent)] = Root(k);
                one = one.Parent!;
            }
        }

        return [.. labels.Select((_, k) => Root(k))];

        int Root(int k)
        {
            while (labels[k] != k)
            {
                labels[k] = labels[labels[k]];
                k = labels[k];
            }

            return k;
        }
    }

    private static Dictionary<string, TreeNode> SpanningTree(Case @case, int[] dcLines)
    {
        var linesAt = dcLines
            .SelectMany(k => new[] { @case.Lines[k].From, @case.Lines[k].To }, (k, bus) => (Line: k, Bus: bus))
            .ToLookup(end => end.Bus, end => end.Line);
        Dictionary<string, TreeNode> tree = [];
        foreach (var root in @case.Buses.Where(bus => tree.TryAdd(bus.Name, new(null, -1, 0))))
        {
            Queue<string> reached = new([root.Name]);
            while (reached.TryDequeue(out var bus))
            {
                foreach (var k in linesAt[bus])
                {
                    var far = @case.Lines[k].From == bus ? @case.Lines[k].To : @case.Lines[k].From;
                    if (tree.TryAdd(far, new(tree[bus], k, tree[bus].Depth + 1)))
                        reached.Enqueue(far);
                }
            }
        }

        return tree;
    }

    private sealed record TreeNode(TreeNode? Parent, int LineToParent, int Depth);
}
