namespace Microsoft.ML.Gamsel.Scoring;

// The records of a term that was changed by hand, under the rules of those in SavedRecords.

/// <summary>A term's <c>edit</c>.</summary>
internal sealed record SavedEdit(double Mean, SavedPlateau[] Plateaus)
{
    public static SavedEdit From(TermEdit edit) => new(edit.Mean, Array.ConvertAll(edit.Plateaus, SavedPlateau.Of));

    public TermEdit Restore() => new(Mean, SavedList.Restore(Plateaus, plateau => plateau.Restore(), "a plateau is null"));
}

/// <summary>An entry of an edit's <c>plateaus</c>.</summary>
internal sealed record SavedPlateau(float From, float To, double Effect)
{
    public static SavedPlateau Of(Plateau plateau) => new(plateau.From, plateau.To, plateau.Effect);

    public Plateau Restore() => new(From, To, Effect);
}
