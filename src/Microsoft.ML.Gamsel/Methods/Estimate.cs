using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>What an estimator found for one label.</summary>
/// <param name="Model">The model.</param>
/// <param name="NullLoss">The training loss of the bias alone.</param>
internal sealed record Estimate(Solution Model, double NullLoss)
{
    /// <summary>The path that the model is a step of, if the method has one.</summary>
    public SearchedPath? Path { get; private init; }

    /// <summary>Probabilities and draws, if the method has them.</summary>
    public Posterior? Posterior { get; init; }

    /// <summary>Every step of the path, or else the model alone.</summary>
    public IReadOnlyList<Solution> Solutions => Path is null ? [Model] : Path.Points;

    /// <summary>The chosen step of a path.</summary>
    public static Estimate Of(SearchedPath path) => new(path.Points[path.Selected], path.NullLoss) { Path = path };
}
