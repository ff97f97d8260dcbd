namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>A mistake on the command line, reported without a stack trace.</summary>
internal sealed class UsageException(string message) : Exception(message);
