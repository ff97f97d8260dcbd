using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>One of the library's estimators with its settings.</summary>
internal sealed record Method(string Name, Func<Table, AdditiveModelParameters> Fit);
