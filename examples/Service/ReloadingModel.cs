using Microsoft.Extensions.ML;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;
using Microsoft.ML.Gamsel;

namespace Service;

/// <summary>
/// Gives the pool its model, and a new one when the file changes. A file that does not load or score, such as one that is half
/// copied, is logged and the last good model goes on serving.
/// </summary>
public sealed partial class ReloadingModel : ModelLoader, IHostedService, IDisposable
{
    private readonly string _file;
    private readonly PeriodicTimer _timer;
    private readonly ILogger _logger;
    private volatile Loaded _current;
    private (DateTime Written, long Length) _stamp;
    private Task _watching = Task.CompletedTask;

    public ReloadingModel(string file, TimeSpan interval, ILogger<ReloadingModel> logger)
    {
        (_file, _timer, _logger) = (file, new PeriodicTimer(interval), logger);
        _stamp = Stamp();
        _current = Load();
    }

    public AdditiveModelParameters Additive => _current.Additive;

    public override ITransformer GetModel() => _current.Transformer;

    public override IChangeToken GetReloadToken() => new CancellationChangeToken(_current.Replaced.Token);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _watching = Watch();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        _timer.Dispose();
        return _watching;
    }

    public void Dispose() => _timer.Dispose();

    // Polling sees a file that is renamed into place or lies on a network share, which change events may miss.
    private async Task Watch()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            try
            {
                if (Stamp() is var stamp && stamp == _stamp)
                    continue;
                _stamp = stamp;
                Loaded old = _current;
                _current = Load();
                await old.Replaced.CancelAsync();
                LogReloaded(_file);
            }
            catch (Exception exception)
            {
                LogKept(_file, exception.GetBaseException().Message);
            }
        }
    }

    private (DateTime, long) Stamp() => new FileInfo(_file) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;

    private Loaded Load()
    {
        var ml = new MLContext();
        using var stream = new FileStream(_file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        ITransformer transformer = ml.Model.Load(stream, out _);
        AdditiveModelParameters additive = transformer.GetAdditiveModel();

        // Throws now, and not in every request, if the model needs other columns.
        using PredictionEngine<Mix, Strength> engine = ml.Model.CreatePredictionEngine<Mix, Strength>(transformer);
        additive.Explain(engine.Predict(new Mix()).Features);
        return new Loaded(transformer, additive, new CancellationTokenSource());
    }

    [LoggerMessage(LogLevel.Information, "Reloaded {File}.")]
    private partial void LogReloaded(string file);

    [LoggerMessage(LogLevel.Error, "Kept the last good model, because {File} could not be used: {Cause}")]
    private partial void LogKept(string file, string cause);

    private sealed record Loaded(ITransformer Transformer, AdditiveModelParameters Additive, CancellationTokenSource Replaced);
}
