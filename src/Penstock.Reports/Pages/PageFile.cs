using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Penstock.Formats.Results;

namespace Penstock.Reports.Pages;

/// <summary>Writes a page as one HTML file that needs nothing else.</summary>
internal static partial class PageFile
{
    public static void Write(Page page, Stream file)
    {
        Text(
            $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            {ReportFile.PageMark}
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:">
            <title>{WebUtility.HtmlEncode(page.Title)} - Penstock</title>
            <style>
            """
        );
        Asset("page.css");
        Text(
            "</style>\n</head>\n<body>\n<noscript>This page needs JavaScript.</noscript>\n<script type=\"application/json\" id=\"page\">"
        );

        // The default encoder escapes <, > and &, so no name can end the script.
        JsonSerializer.Serialize(
            file,
            page with
            {
                Sections = [.. page.Sections.Where(section => section.Views.Length > 0)],
            },
            Json.Default.Page
        );
        Text("</script>\n<script>");
        Asset("plotly.js");
        Text("</script>\n<script type=\"module\">");
        foreach (
            var script in (string[])
                ["elements.js", "time.js", "shapes.js", "values.js", "charts.js", "river.js", "tables.js", "page.js"]
        )
            Asset(script);
        Text("</script>\n</body>\n</html>\n");

        void Text(string text) => file.Write(Encoding.UTF8.GetBytes(text));

        void Asset(string name)
        {
            using var asset = typeof(PageFile).Assembly.GetManifestResourceStream(name)
                ?? throw new InvalidOperationException($"This build lacks {name}.");
            asset.CopyTo(file);
        }
    }

    [JsonSerializable(typeof(Page))]
    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UseStringEnumConverter = true,
        Converters = [typeof(ShortNumber)]
    )]
    private sealed partial class Json : JsonSerializerContext;
}
