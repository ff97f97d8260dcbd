namespace Microsoft.ML.Gamsel.Scoring;

// The records of a model of several scores, under the rules of those in SavedRecords.

/// <summary>The content of its file. The scores share one <c>table</c>.</summary>
internal sealed record SavedScores(ScoreSetKind Kind, SavedScore[] Scores, TablePlan? Table = null)
{
    /// <summary>The content of a lone score has no such member.</summary>
    public const string FirstMember = "kind";

    public static SavedScores From(ScoreSet set) => new(
        set.Kind,
        [.. set.Names.Zip(set.Paths, (name, path) => new SavedScore(name, SavedPath.From(path with { Table = null })))],
        set.Paths[0].Table);

    public ScoreSet Restore() => new(
        Kind,
        SavedList.Restore(Scores, score => score.Name, "a score is null"),
        Array.ConvertAll(Scores, score => score.Model.Restore() with { Table = Table }));
}

/// <summary>An entry of <c>scores</c>.</summary>
internal sealed record SavedScore(string Name, SavedPath Model);
