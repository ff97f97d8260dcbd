namespace Microsoft.ML.Gamsel.Reports.Charts;

/// <summary>A level of a feature, or one of its few numbers, or its being missing, with its share if known.</summary>
internal readonly record struct NamedValue(string Name, double Value, double? Share);
