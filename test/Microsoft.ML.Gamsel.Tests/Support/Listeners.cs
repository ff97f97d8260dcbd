using System.Collections.Concurrent;
using Microsoft.ML.Runtime;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>A context, and the messages that the additive estimators send to its log.</summary>
internal sealed class LoggedContext
{
    private readonly ConcurrentQueue<LoggingEventArgs> _messages = new();

    public LoggedContext() => ML.Log += (_, message) => _messages.Enqueue(message);

    public MLContext ML { get; } = new(1);

    public string[] Infos => Of(ChannelMessageKind.Info);

    public string[] Warnings => Of(ChannelMessageKind.Warning);

    private string[] Of(ChannelMessageKind kind) =>
        [
            .. _messages.Where(message => message.Kind == kind && message.Source.EndsWith("; Training", StringComparison.Ordinal))
            .Select(message => message.RawMessage),
        ];
}

/// <summary>Reports on the training thread, unlike <see cref="Progress{T}"/>.</summary>
internal sealed class OnProgress(Action<TrainingProgress> report) : IProgress<TrainingProgress>
{
    public void Report(TrainingProgress value) => report(value);
}
