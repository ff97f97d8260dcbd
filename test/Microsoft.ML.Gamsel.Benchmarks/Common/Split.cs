namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Rows to fit, and rows to judge the fit by.</summary>
internal sealed record Split(Table Train, Table Test);
