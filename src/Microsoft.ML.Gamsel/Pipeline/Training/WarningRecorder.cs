namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>Passes a run's warnings on to its log, and keeps them for its models.</summary>
/// <param name="send">The log's own way to warn.</param>
internal sealed class WarningRecorder(Action<string> send)
{
    private readonly Lock _lock = new();
    private readonly List<string> _warnings = [];
    private string _prefix = "";

    /// <summary>Sends and keeps a warning, unless it is already kept. Any thread may call it.</summary>
    public void Warn(string message)
    {
        string warning = _prefix + message;
        lock (_lock)
        {
            if (_warnings.Contains(warning))
                return;
            _warnings.Add(warning);
        }

        send(warning);
    }

    /// <summary>Fits one of the run's models, which gets its own warnings and those of reading the data.</summary>
    /// <param name="fit">Fits the model.</param>
    /// <param name="className">Starts each of its own warnings, if the run has a model for each class.</param>
    public FittedPath Record(Func<FittedPath> fit, string? className)
    {
        int shared = _warnings.Count;
        _prefix = className is null ? "" : $"Class '{className}': ";
        FittedPath fitted = fit() with { Warnings = _warnings.Count == 0 ? null : [.. _warnings] };
        _prefix = "";
        _warnings.RemoveRange(shared, _warnings.Count - shared);
        return fitted;
    }
}
