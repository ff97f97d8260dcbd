namespace Microsoft.ML.Gamsel;

// The scoring package's edits. AdditiveModelExtensions.WithAdditiveModel puts the result into a transformer.
public sealed partial class AdditiveModelParameters
{
    /// <inheritdoc cref="AdditiveModel.RemoveTerm"/>
    public AdditiveModelParameters RemoveTerm(string term) => With(Core.RemoveTerm(term));

    /// <inheritdoc cref="AdditiveModel.RemovePair"/>
    public AdditiveModelParameters RemovePair(string first, string second) => With(Core.RemovePair(first, second));

    /// <inheritdoc cref="AdditiveModel.MakeIncreasing"/>
    public AdditiveModelParameters MakeIncreasing(string term) => With(Core.MakeIncreasing(term));

    /// <inheritdoc cref="AdditiveModel.MakeDecreasing"/>
    public AdditiveModelParameters MakeDecreasing(string term) => With(Core.MakeDecreasing(term));

    /// <inheritdoc cref="AdditiveModel.Flatten"/>
    public AdditiveModelParameters Flatten(string term, double from, double to) => With(Core.Flatten(term, from, to));

    /// <inheritdoc cref="AdditiveModel.SetEffect"/>
    public AdditiveModelParameters SetEffect(string term, double from, double to, double effect) =>
        With(Core.SetEffect(term, from, to, effect));

    /// <inheritdoc cref="AdditiveModel.SetLevelEffect"/>
    public AdditiveModelParameters SetLevelEffect(string term, string? level, double effect) =>
        With(Core.SetLevelEffect(term, level, effect));

    private AdditiveModelParameters With(AdditiveModel edited) => edited == Core ? this : new AdditiveModelParameters(edited);
}
