using Microsoft.ML.Gamsel.Scoring;

namespace Microsoft.ML.Gamsel;

// Every edit returns a new model, whose bias keeps the mean link-scale score of the training rows.
public sealed partial class AdditiveModel
{
    /// <summary>
    /// Takes a feature out of the model: its own term, and every pair that it is in. Like every edit, this is added to
    /// <see cref="Edits"/>, and the bias keeps the mean link-scale score of the training rows.
    /// </summary>
    /// <param name="term">The feature's <see cref="ShapeFunction.Name"/>.</param>
    /// <returns>A new model, or this one if the feature has no effect. It takes the same feature vector.</returns>
    /// <exception cref="ArgumentException">No term has that name.</exception>
    public AdditiveModel RemoveTerm(string term) => With(new TermEditor(Fitted, term).Remove());

    /// <summary>Takes a pair out of the model. Its features keep their own terms.</summary>
    /// <param name="first">The <see cref="ShapeFunction.Name"/> of either feature.</param>
    /// <param name="second">That of the other.</param>
    /// <returns>A new model.</returns>
    /// <exception cref="ArgumentException">The model has no such pair.</exception>
    public AdditiveModel RemovePair(string first, string second) => With(Fitted.RemovePair(first, second));

    /// <summary>
    /// Replaces a shape by the nearest one that never falls, in squared distance over the training rows. A missing value,
    /// and a special value beyond the training range, keep their effects.
    /// </summary>
    /// <param name="term">The <see cref="ShapeFunction.Name"/> of a numeric feature.</param>
    /// <returns>A new model, or this one if the shape never falls.</returns>
    /// <exception cref="ArgumentException">No term has that name, or it is categorical, cyclic or in a pair.</exception>
    public AdditiveModel MakeIncreasing(string term) => With(new TermEditor(Fitted, term).MakeMonotone(rises: true));

    /// <summary>The same as <see cref="MakeIncreasing"/>, for a shape that never rises.</summary>
    /// <param name="term">The <see cref="ShapeFunction.Name"/> of a numeric feature.</param>
    /// <returns>A new model, or this one if the shape never rises.</returns>
    /// <exception cref="ArgumentException">No term has that name, or it is categorical, cyclic or in a pair.</exception>
    public AdditiveModel MakeDecreasing(string term) => With(new TermEditor(Fitted, term).MakeMonotone(rises: false));

    /// <summary>
    /// Gives a range of a feature one effect: the mean of the training rows in it. The feature's pairs stay as they are.
    /// </summary>
    /// <param name="term">The <see cref="ShapeFunction.Name"/> of a numeric feature.</param>
    /// <param name="from">The range's least value, or negative infinity.</param>
    /// <param name="to">Its greatest value, or infinity. On a cycle it may be the lesser, as from 22 to 2 o'clock.</param>
    /// <returns>A new model, or this one if the feature has no effect of its own.</returns>
    /// <exception cref="ArgumentException">No term has that name, it is categorical, or the range is empty.</exception>
    public AdditiveModel Flatten(string term, double from, double to) => With(new TermEditor(Fitted, term).Flatten(from, to));

    /// <summary>Gives a range of a feature an effect, special values included. The feature's pairs stay as they are.</summary>
    /// <param name="term">The <see cref="ShapeFunction.Name"/> of a numeric feature.</param>
    /// <param name="from">The range's least value, or negative infinity.</param>
    /// <param name="to">Its greatest value, or infinity. On a cycle it may be the lesser, as from 22 to 2 o'clock.</param>
    /// <param name="effect">What <see cref="ShapeFunction.Evaluate"/> is to give there, on the link scale.</param>
    /// <returns>A new model.</returns>
    /// <exception cref="ArgumentException">
    /// No term has that name, it is categorical, the range is empty, or the model has no percentiles of the feature.
    /// </exception>
    public AdditiveModel SetEffect(string term, double from, double to, double effect) =>
        With(new TermEditor(Fitted, term).SetRange(from, to, effect));

    /// <summary>Gives a level, a special value or a missing value an effect. The feature's pairs stay as they are.</summary>
    /// <param name="term">The feature's <see cref="ShapeFunction.Name"/>.</param>
    /// <param name="level">A <see cref="LevelEffect.Name"/>, or null for a missing value.</param>
    /// <param name="effect">What it is to add to the link-scale score.</param>
    /// <returns>A new model.</returns>
    /// <exception cref="ArgumentException">No term or level has that name.</exception>
    public AdditiveModel SetLevelEffect(string term, string? level, double effect) =>
        With(new TermEditor(Fitted, term).SetLevel(level, effect));

    private AdditiveModel With(FittedPath edited) => ReferenceEquals(edited, Fitted) ? this : new AdditiveModel(edited);
}
