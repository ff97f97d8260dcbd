namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>One timed fit. Only the library and adelie have an optimality gap.</summary>
internal sealed record Measurement(double Seconds, double? Gap = null);
