namespace Penstock.Reports.Pages;

/// <summary>Okabe and Ito's hues, which the colour-blind can tell apart, in shades that also differ in grey.</summary>
internal static class Palette
{
    public const string Ink = "#1b2430";
    public const string Blue = "#0072b2";
    public const string Vermilion = "#d55e00";
    public const string Purple = "#cc79a7";
    public const string Plum = "#b5589a";
    public const string Lilac = "#e6bcd3";
    public const string Slate = "#6b7785";
    public const string Silver = "#b4bdc7";
    public const string Red = "#a61c1c";

    public static string[] Thermal { get; } = ["#c8651b", "#f0b04a", "#b08968", "#f8dca6"];

    public static string[] Hydro { get; } = ["#2b86bd", "#8ccbf0", "#5f9ea8", "#cde8f8"];

    public static string[] Renewable { get; } = ["#5cc4a4", "#007a59"];
}
