using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>A fitted path with its validation curve.</summary>
/// <param name="Fits">For each fit of the problem, its solution at each step. The first is the model's.</param>
/// <param name="NullLoss">The training loss of the bias alone.</param>
/// <param name="Curve">Each step's held-out loss or criterion; empty if nothing chooses.</param>
/// <param name="StandardErrors">Of the held-out loss; empty for a criterion.</param>
/// <param name="Best">The step where the curve is least.</param>
/// <param name="Selected">The step that the rule chose.</param>
internal sealed record SearchedPath(
    IReadOnlyList<PathPoint>[] Fits, double NullLoss, double[] Curve, double[] StandardErrors, int Best, int Selected)
{
    public IReadOnlyList<PathPoint> Points => Fits[0];

    /// <summary>The power of the adaptive weights that this path was fitted with.</summary>
    public double AdaptivePower { get; init; }

    /// <summary>Whether the curve was still falling where the path had to end.</summary>
    public bool EndsTooSoon { get; init; }

    /// <summary>Every fit's model at one step.</summary>
    public Coefficients[] ModelsAt(int step) => Array.ConvertAll(Fits, fit => fit[step].Coefficients);
}
