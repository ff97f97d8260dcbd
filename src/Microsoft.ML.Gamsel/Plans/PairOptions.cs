namespace Microsoft.ML.Gamsel;

/// <summary>
/// Puts a term of two features in the model, or with <see cref="Exclude"/> keeps it out. The features are named as
/// <see cref="ShapeFunction.Name"/> gives them.
/// </summary>
public sealed class PairOptions
{
    /// <summary>One feature.</summary>
    public string? First { get; set; }

    /// <summary>The other. With <see cref="Exclude"/>, null stands for every other feature.</summary>
    public string? Second { get; set; }

    /// <summary>Forbids the pair, so that the search passes over it.</summary>
    public bool Exclude { get; set; }

    /// <summary>Makes the pair a varying coefficient: the first feature, a number, times a function of the second.</summary>
    public bool VaryingCoefficient { get; set; }

    internal PairOptions Copy() => (PairOptions)MemberwiseClone();

    internal void Validate(string path)
    {
        Check.That(
            First is not null && (Second is not null || Exclude),
            path,
            "does not name two features",
            "Set First and Second.");
        Check.That(First != Second, path, $"names '{First}' twice", "Name two different features.");
        Check.That(!(Exclude && VaryingCoefficient), path, "sets both Exclude and VaryingCoefficient", "Choose one.");
    }
}
