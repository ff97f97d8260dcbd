namespace Microsoft.ML.Gamsel;

/// <summary>
/// The models from the empty one down to the least penalized, of the stage that was chosen. Each list has an entry per
/// step. Immutable.
/// </summary>
public sealed class RegularizationPath
{
    private readonly FittedPath _path;

    internal RegularizationPath(FittedPath path)
    {
        _path = path;
        Lambdas = [.. path.Steps.Select(step => step.Lambda)];
        DevianceExplained = [.. path.Steps.Select(step => step.DevianceExplained)];
        DegreesOfFreedom = [.. path.Steps.Select(step => step.DegreesOfFreedom)];
        ValidationLosses = [.. path.Steps.Select(step => step.ValidationLoss).OfType<double>()];
        ValidationStandardErrors = [.. path.Steps.Select(step => step.ValidationStandardError).OfType<double>()];
        OptimalityGaps = [.. path.Steps.Select(step => step.OptimalityGap)];
        Converged = [.. path.Steps.Select(step => step.Converged)];
    }

    /// <summary>The strengths of the penalty, falling.</summary>
    public IReadOnlyList<double> Lambdas { get; }

    /// <summary>The step that this model is.</summary>
    public int SelectedIndex => _path.SelectedIndex;

    /// <summary>The power of this path's adaptive weights; 0 for a single stage.</summary>
    public double AdaptivePower => _path.AdaptivePower;

    /// <summary>The share of the null model's training deviance that each step explains.</summary>
    public IReadOnlyList<double> DevianceExplained { get; }

    /// <summary>Each step's effective degrees of freedom, the bias included.</summary>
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
