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

    private static readonly string[] Lines = [Blue, Vermilion, "#009e73", Purple, "#e69f00", "#56b4e9", Ink, Red];

    /// <summary>Light enough for a dark line over them.</summary>
    public static string[] Plants { get; } =
    ["#3f97cc", "#f0b04a", "#5cc4a4", "#a9d8f5", "#dd8a4e", "#b9a98f", "#9a9ad6", "#e8df7a"];

    public static string[] Thermal { get; } = ["#c8651b", "#f0b04a", "#b08968", "#f8dca6"];

    public static string[] Hydro { get; } = ["#2b86bd", "#8ccbf0", "#5f9ea8", "#cde8f8"];

    public static string[] Renewable { get; } = ["#5cc4a4", "#007a59"];

    /// <summary>For the line of one item among several, the same in every chart.</summary>
    public static string Line(int item) => Lines[item % Lines.Length];
}
