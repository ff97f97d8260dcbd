using System.Diagnostics;
using System.Threading.Channels;

namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

/// <summary>The service example in a process of its own, on a free loopback port, with a model file of its own.</summary>
internal sealed class RunningService : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("gamsel-service-");
    private readonly Channel<string> _log = Channel.CreateUnbounded<string>();
    private readonly Process _process;

    private RunningService(byte[] model)
    {
        Replace(model);
        string[] arguments =
        [
            Path.Combine(AppContext.BaseDirectory, "Service.dll"),
            "--urls",
            "http://127.0.0.1:0",
            "--model",
            ModelFile,
            "--reloadEvery",
            "00:00:00.02",
        ];
        _process = Process.Start(
            new ProcessStartInfo(
                Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                arguments)
            { RedirectStandardOutput = true, WorkingDirectory = _folder.FullName });
        _process.OutputDataReceived += (_, line) => _ = line.Data is null ? _log.Writer.TryComplete() : _log.Writer.TryWrite(line.Data);
        _process.BeginOutputReadLine();
    }

    public HttpClient Client { get; } = new(new HttpClientHandler { UseProxy = false });

    private string ModelFile => Path.Combine(_folder.FullName, "model.zip");

    public static async Task<RunningService> Start(byte[] model)
    {
        var service = new RunningService(model);
        try
        {
            service.Client.BaseAddress = new Uri((await service.Logged("Now listening on: ")).Split(' ')[^1]);
            return service;
        }
        catch
        {
            service.Dispose();
            throw;
        }
    }

    /// <summary>Renames a new file over the model's.</summary>
    public void Replace(byte[] model)
    {
        File.WriteAllBytes(ModelFile + ".new", model);
        File.Move(ModelFile + ".new", ModelFile, overwrite: true);
    }

    /// <summary>Waits for the next line of the log that holds some text.</summary>
    public async Task<string> Logged(string text)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var others = new List<string>();
        await foreach (string line in _log.Reader.ReadAllAsync(patience.Token))
        {
            if (line.Contains(text, StringComparison.Ordinal))
                return line;
            others.Add(line);
        }

        throw new InvalidOperationException($"The service ended without logging '{text}':\n{string.Join('\n', others)}");
    }

    public void Dispose()
    {
        Client.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Delete(recursive: true);
    }
}
