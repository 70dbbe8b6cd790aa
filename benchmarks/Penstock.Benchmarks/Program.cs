using BenchmarkDotNet.Running;
using Penstock.Benchmarks.Systems;

// Whole systems take seconds to minutes and are run once each, in a process of their own. Everything smaller is
// BenchmarkDotNet's.
switch (args)
{
    case ["systems", .. var cases]:
        SystemTable.Compare(cases);
        break;
    case ["all", var folder]:
        SystemTable.All(folder);
        break;
    case ["scaling", var path]:
        SystemTable.Scale(path, gap: 0.005);
        break;
    case ["scaling", var path, var gap]:
        SystemTable.Scale(path, double.Parse(gap, System.Globalization.CultureInfo.InvariantCulture));
        break;
    case ["reading", var path]:
        ReadingTable.Print(path);
        break;
    case ["one", .. var trial]:
        Trial.RunHere(trial);
        break;
    default:
        BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
        break;
}
