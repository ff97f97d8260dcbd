namespace Microsoft.ML.Gamsel.Columns;

/// <summary>Neighbouring columns of one group, and where they start in a matrix of cross products.</summary>
internal readonly record struct ColumnRun(int Group, int First, int Count, int Slot);
