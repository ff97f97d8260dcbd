using static Microsoft.ML.Gamsel.Scoring.Damage;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>What a model's scores mean together. It is saved by its name.</summary>
internal enum ScoreSetKind
{
    /// <summary>A lone score, which its link explains.</summary>
    One,

    /// <summary>Each class's log-odds against the rest. The probabilities are divided by their sum.</summary>
    OneAgainstRest,
}

/// <summary>A model's additive scores. They read the same features, by one plan.</summary>
/// <param name="Kind">What they mean together.</param>
/// <param name="Names">One for each.</param>
/// <param name="Paths">The scores.</param>
internal sealed record ScoreSet(ScoreSetKind Kind, string[] Names, FittedPath[] Paths)
{
    /// <exception cref="InvalidDataException">Its parts do not fit together.</exception>
    public void Check()
    {
        bool fitsKind = Kind switch
        {
            ScoreSetKind.One => Paths.Length == 1,
            ScoreSetKind.OneAgainstRest =>
                Paths.Length > 1 && Paths.All(path => path is { Link: LinkFunction.Logit, OffsetColumnName: null }),
            _ => false,
        };
        Require(fitsKind, "its scores do not fit its kind");
        foreach (FittedPath path in Paths)
        {
            ModelValidation.Check(path);
            Require(HaveSameInputs(path, Paths[0]), "its scores have different features");
        }
    }

    public static bool HaveSameInputs(FittedPath first, FittedPath second) =>
        first == second
            || first.Features.Select(feature => feature.Input).SequenceEqual(second.Features.Select(feature => feature.Input));
}
