namespace Service;

/// <summary>
/// Holds the model, and loads a new one when the file changes. A file that does not load or score, such as one that is half
/// copied, is logged and the last good model goes on serving.
/// </summary>
public sealed partial class ReloadingModel : IHostedService, IDisposable
{
    private readonly string _file;
    private readonly PeriodicTimer _timer;
    private readonly ILogger _logger;
    private volatile ServedModel _current;
    private byte[]? _lastRead;
    private Task _watching = Task.CompletedTask;

    public ReloadingModel(string file, TimeSpan interval, ILogger<ReloadingModel> logger)
    {
        _file = file;
        _timer = new PeriodicTimer(interval);
        _logger = logger;
        _lastRead = Read();
        _current = new ServedModel(_lastRead);
    }

    public ServedModel Current => _current;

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

    // Comparing the bytes sees a file that is renamed into place, lies behind a link or keeps its time and length, all of
    // which change events or a time stamp may miss.
    private async Task Watch()
    {
        while (await _timer.WaitForNextTickAsync())
        {
            byte[]? before = _lastRead;
            _lastRead = null;
            try
            {
                _lastRead = Read();
                if (before is not null && before.AsSpan().SequenceEqual(_lastRead))
                    continue;
                _current = new ServedModel(_lastRead);
                LogReloaded(_file);
            }
            catch (Exception exception)
            {
                // A file that stays unreadable is logged once.
                if (before is not null || _lastRead is not null)
                    LogKept(_file, exception.GetBaseException().Message);
            }
        }
    }

    private byte[] Read()
    {
        using var file = new FileStream(_file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        return bytes.ToArray();
    }

    [LoggerMessage(LogLevel.Information, "Reloaded {File}.")]
    private partial void LogReloaded(string file);

    [LoggerMessage(LogLevel.Error, "Kept the last good model, because {File} could not be used: {Cause}")]
    private partial void LogKept(string file, string cause);
}
