namespace Microsoft.ML.Gamsel;

/// <summary>
/// The models from the empty one down to the least penalized, of the stage that was chosen. Each list has an entry per
/// step, but an edited model keeps only <see cref="Lambdas"/>, since the other figures no longer hold. Immutable.
/// </summary>
public sealed class RegularizationPath
{
    private readonly FittedPath _path;

    internal RegularizationPath(FittedPath path)
    {
        _path = path;
        Lambdas = [.. path.Steps.Select(step => step.Lambda)];
        PathStep[] asFitted = path.IsEdited ? [] : path.Steps;
        DevianceExplained = [.. asFitted.Select(step => step.DevianceExplained)];
        DegreesOfFreedom = [.. asFitted.Select(path.DegreesOfFreedomAt)];
        ValidationLosses = [.. asFitted.Select(step => step.ValidationLoss).OfType<double>()];
        ValidationStandardErrors = [.. asFitted.Select(step => step.ValidationStandardError).OfType<double>()];
        OptimalityGaps = [.. asFitted.Select(step => step.OptimalityGap)];
        Converged = [.. asFitted.Select(step => step.Converged)];
    }

    /// <summary>The strengths of the penalty, falling.</summary>
    public IReadOnlyList<double> Lambdas { get; }

    /// <summary>The step that this model is.</summary>
    public int SelectedIndex => _path.SelectedIndex;

    /// <summary>The power of this path's adaptive weights; 0 for a single stage.</summary>
    public double AdaptivePower => _path.AdaptivePower;

    /// <summary>The share of the null model's training deviance that each step explains.</summary>
    public IReadOnlyList<double> DevianceExplained { get; }

    /// <summary>Each step's effective degrees of freedom, the bias and any pairs included.</summary>
    public IReadOnlyList<double> DegreesOfFreedom { get; }

    /// <summary>
    /// What <see cref="ValidationLosses"/> holds: the name of a <see cref="ValidationMetric"/> or of a
    /// <see cref="SelectionCriterion"/>. Null if nothing chose the step.
    /// </summary>
    public string? ValidationMeasure => _path.ValidationMeasure;

    /// <summary>
    /// The validation curve: each step's held-out loss or information criterion, per row. Empty if nothing chose the
    /// step.
    /// </summary>
    public IReadOnlyList<double> ValidationLosses { get; }

    /// <summary>The standard errors of the held-out losses. Empty if no rows were held out.</summary>
    public IReadOnlyList<double> ValidationStandardErrors { get; }

    /// <summary>
    /// Each step's largest violation of the optimality conditions, on the scale of
    /// <see cref="AdditiveTrainerOptions.Tolerance"/>.
    /// </summary>
    public IReadOnlyList<double> OptimalityGaps { get; }

    /// <summary>Whether each step reached the tolerance within the iteration limit.</summary>
    public IReadOnlyList<bool> Converged { get; }

    /// <summary>The model at another step, without refitting.</summary>
    /// <param name="step">An index into <see cref="Lambdas"/>.</param>
    /// <returns>A model with the same path and that step selected.</returns>
    public AdditiveModelParameters At(int step)
    {
        Check.Range(step, 0, _path.Steps.Length - 1, nameof(step));
        return new AdditiveModelParameters(_path with { SelectedIndex = step });
    }
}
