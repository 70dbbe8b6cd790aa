using Microsoft.Playwright;

namespace Penstock.Reports.Tests;

/// <summary>The Chromium on the PATH, started once for a class of tests.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    /// <summary>Opens a file with no network, and waits until it is drawn. Skips the test without Chromium.</summary>
    internal async Task<Tab> Open(string file, int width = 1280)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, "chromium is not on the PATH.");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = path, Args = ["--disable-gpu", "--disable-quic"] }
        );
        var tab = new Tab(
            await browser.NewPageAsync(
                new()
                {
                    Offline = true,
                    TimezoneId = "Pacific/Auckland",
                    ViewportSize = new() { Width = width, Height = 800 },
                }
            )
        );
        await tab.Page.GotoAsync(new Uri(file).AbsoluteUri);
        await tab.Page.WaitForSelectorAsync("body[data-ready]");
        return tab;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        playwright?.Dispose();
    }
}

/// <summary>An open page. Closing it fails the test if the page logged an error or asked for anything.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly List<string> faults = [];

    public Tab(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => faults.Add(error);
        page.Console += (_, message) => faults.AddRange(message.Type == "error" ? [message.Text] : []);
        page.Request += (_, request) =>
            faults.AddRange(
                request.IsNavigationRequest || request.Url.StartsWith("data:", StringComparison.Ordinal)
                    ? []
                    : [request.Url]
            );
    }

    public IPage Page { get; }

    public ILocator this[string selector] => Page.Locator(selector);

    /// <summary>Asserts the first values that plotly.js holds for a series of a section.</summary>
    public async Task Shows(string section, string series, double[] expected, string axis = "y", double within = 1e-4)
    {
        var plotted = await Page.EvaluateAsync<double[]>(
            "([id, name, axis]) => [...document.querySelectorAll(`#${id} .plot`)].flatMap(plot => plot.data).find(trace => trace.name === name)[axis]",
            new[] { section, series, axis }
        );
        Assert.Equal(expected, plotted.Take(expected.Length), (a, b) => Math.Abs(a - b) <= within);
    }

    /// <summary>A column of the table under a section's first chart.</summary>
    public async Task<string[]> Values(string section, string heading)
    {
        await this[$"#{section} details"].First.EvaluateAsync("details => details.open = true");
        return await this[$"#{section} details table"]
            .First.EvaluateAsync<string[]>(
                "({ rows: [head, ...rows] }, heading) => rows.map(row => row.cells[[...head.cells].findIndex(cell => cell.textContent === heading)].textContent)",
                heading
            );
    }

    /// <summary>The hours that are painted in a row of the units running: in any shade, or as one state.</summary>
    public Task<string[]> Painted(int row, string? state = null) =>
        this["#commitment .plot"]
            .EvaluateAsync<string[]>(
                "(plot, [row, state]) => plot.data.filter(trace => trace.fill && trace.name == state).flatMap(({ x, y }) => x.flatMap((from, i) => i % 5 === 0 && Math.round(y[i]) == row ? [`${from}-${x[i + 1]}`] : []))",
                new object?[] { row, state }
            );

    /// <summary>Moves the pointer to these shares of a section's first chart.</summary>
    public async Task Point(string section, double across, double down)
    {
        var area = this[$"#{section} .nsewdrag"].First;
        var box = (await area.BoundingBoxAsync())!;
        await area.HoverAsync(
            new()
            {
                Force = true,
                Position = new() { X = (float)(across * box.Width), Y = (float)(down * box.Height) },
            }
        );
    }

    public Task<string[]> Sections() =>
        Page.EvaluateAsync<string[]>("[...document.querySelectorAll('section')].map(section => section.id)");

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}
