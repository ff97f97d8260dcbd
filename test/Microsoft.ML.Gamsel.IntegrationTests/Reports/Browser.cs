using System.Diagnostics;
using System.Net;
using System.Text.Json;

namespace Microsoft.ML.Gamsel.IntegrationTests.Reports;

/// <summary>What measure.js found in one page at one width.</summary>
internal sealed record Layout(string Name, string[] Problems, int Boxes, int Charts, int Foreign, string[] Texts);

/// <summary>Skips where there is no browser, except in CI, where that is a failure.</summary>
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Outside.ReasonToSkip(Browser.Executable is not null, Browser.Missing);
}

/// <summary>Lays pages out in headless Chromium.</summary>
internal static class Browser
{
    public const string Missing = "Chromium was not found. Put it on PATH, or set CHROME_BIN to its full path.";

    public static string Executable { get; } = (
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        from name in (string[])["chromium", "chromium-browser", "google-chrome", "chrome.exe"]
        select Path.Combine(folder, name)).Prepend(Environment.GetEnvironmentVariable("CHROME_BIN")).FirstOrDefault(File.Exists);

    /// <summary>Opens every page at every width, as the frames of one page, since starting the browser is the slow part.</summary>
    public static async Task<Layout[]> Measure(IReadOnlyDictionary<string, string> pages, params int[] widths)
    {
        Assert.True(Executable is not null, Missing);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("gamsel-browser-");
        try
        {
            string file = Path.Combine(folder.FullName, "frames.html"), script = await File.ReadAllTextAsync(
                Path.Combine(AppContext.BaseDirectory, "Reports", "measure.js"));
            IEnumerable<string> frames =
                from page in pages
                from width in widths
                select $"<iframe name='{page.Key}' width='{width}' height='800' srcdoc=\"{WebUtility.HtmlEncode(page.Value)}\"></iframe>";
            await File.WriteAllTextAsync(
                file, $"<!DOCTYPE html><meta charset='utf-8'><script>{script}</script><body>{string.Concat(frames)}</body>");
            string output = await Run([
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                $"--user-data-dir={Path.Combine(folder.FullName, "profile")}", "--dump-dom", new Uri(file).AbsoluteUri]);
            Assert.Contains("<body>RESULTS:", output, StringComparison.Ordinal);
            return JsonSerializer.Deserialize<Layout[]>(
                Uri.UnescapeDataString(output.Split("<body>RESULTS:")[1].Split(":END")[0]), JsonSerializerOptions.Web);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<string> Run(string[] arguments)
    {
        using Process browser = Process.Start(
            new ProcessStartInfo(Executable, arguments) { RedirectStandardOutput = true, RedirectStandardError = true });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        using CancellationTokenRegistration stop = patience.Token.Register(() => browser.Kill(entireProcessTree: true));
        string[] output = await Task.WhenAll(browser.StandardOutput.ReadToEndAsync(), browser.StandardError.ReadToEndAsync());
        await browser.WaitForExitAsync();
        Assert.True(browser.ExitCode == 0, output[1]);
        return output[0];
    }
}
