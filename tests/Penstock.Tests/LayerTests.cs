using System.Reflection;
using NetArchTest.Rules;
using Penstock.Cases;
using Penstock.Cli;

namespace Penstock.Tests;

/// <summary>Dependencies point one way. Each list is in order: a folder may use those before it.</summary>
public class LayerTests
{
    [Theory]
    [InlineData(
        "Penstock",
        "Numerics Physics Cases Grid Schedules Rolling Solvers Methods Uncertainty Bidding Formats"
    )]
    [InlineData(
        "Penstock.Methods",
        "Thermal Losses EquivalentThermal FixedHead Certified Explaining Lagrangian Gradient Search"
    )]
    [InlineData("Penstock.Methods.Certified", "Modelling Fleet Searching Relaxing")]
    [InlineData("Penstock.Formats", "Tables Trees Matpower CaseFiles Results Batches")]
    [InlineData("Penstock.Cli", "Terminal Saved Flags Commands")]
    public void No_folder_uses_a_later_one(string parent, string order)
    {
        var folders = order.Split(' ').Select(folder => $"{parent}.{folder}").ToArray();
        var all = Home(parent)
            .GetTypes()
            .Select(type => type.Namespace ?? "")
            .Where(name => name.StartsWith($"{parent}.", StringComparison.Ordinal));
        Assert.Equal(
            folders.Order(),
            all.Select(name => string.Join('.', name.Split('.')[..(parent.Split('.').Length + 1)])).Distinct().Order()
        );
        Assert.Empty(folders.SkipLast(1).SelectMany((folder, k) => Uses(folder, folders[(k + 1)..])));
    }

    [Fact]
    public void A_use_inside_a_method_is_seen() =>
        Assert.Contains("Penstock.Methods.Scheduler", Uses("Penstock.Methods", "Penstock.Methods.Gradient"));

    private static Assembly Home(string folder) =>
        (folder.StartsWith("Penstock.Cli", StringComparison.Ordinal) ? typeof(Tool) : typeof(Case)).Assembly;

    private static IEnumerable<string> Uses(string folder, params string[] others) =>
        Types
            .InAssembly(Home(folder))
            .That()
            .ResideInNamespace(folder)
            .And()
            .HaveDependencyOnAny(others)
            .GetTypes()
            .Select(type => type.FullName);
}
