namespace Penstock.Methods;

internal static class Trace
{
    private static readonly System.Diagnostics.Stopwatch Clock = System.Diagnostics.Stopwatch.StartNew();
    private static readonly int Level = (int)Knob("TRACE", 0);

    public static double Knob(string name, double otherwise) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : otherwise;

    public static double Cpu => double.Parse(File.ReadAllText("/proc/thread-self/schedstat").Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture) * 1e-9;

    public static void Line(string text, int level = 1)
    {
        if (Level >= level) Console.Error.WriteLine($"{Clock.Elapsed.TotalSeconds,7:f2} [{Environment.CpuUsage.TotalTime.TotalSeconds,6:f2}] {text}");
    }
}
