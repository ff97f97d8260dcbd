using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>Collapses a path's coefficients into shapes, so that the model no longer needs its bases.</summary>
internal static class PathBuilder
{
    /// <param name="path">The chosen path.</param>
    /// <param name="design">Its columns.</param>
    /// <param name="bases">Their features.</param>
    /// <param name="link">Its link.</param>
    /// <param name="isExpanded">Whether the model will be given expanded vectors.</param>
    public static FittedPath Build(SearchedPath path, Design design, BasisSet bases, LinkFunction link, bool isExpanded)
    {
        var everActive = new bool[bases.Bases.Length];
        PathStep[] steps = [.. path.Points.Select((point, k) =>
        {
            (double bias, TermEffect[] terms) = Collapse(point, design, isExpanded);
            foreach (TermEffect term in terms)
                everActive[term.Feature] = true;
            return new PathStep(
                point.Lambda, bias, terms, path.NullLoss > 0 ? Math.Max(1 - point.Loss / path.NullLoss, 0) : 0, point.Gap, point.Converged,
                path.Curve.Length > 0 ? Finite(path.Curve[k]) : null, path.StandardErrors.Length > 0 ? Finite(path.StandardErrors[k]) : null);
        })];

        int[]? slots = isExpanded ? bases.ExpandedSlots() : null;
        FeatureInfo[] features = [.. bases.Bases.Select((basis, j) => new FeatureInfo(
            bases.Inputs[j], basis.Minimum, basis.Maximum, basis.MissingShare, basis.Clamps,
            everActive[j] && basis.Histogram.Length > 0 ? basis.Histogram : null, basis.Levels, bases.LevelNames[j], slots?[j], everActive[j] ? basis.Percentiles : null))];
        return new FittedPath(link, bases.InputSize, features, steps, path.Selected, path.AdaptivePower, ExpandedSize: slots?[^1]);
    }

    // A held-out row far out on a log link can overflow its loss, and JSON has no infinity.
    private static double Finite(double value) => double.IsFinite(value) ? value : double.MaxValue;

    private static (double Bias, TermEffect[] Terms) Collapse(PathPoint point, Design design, bool isExpanded)
    {
        Coefficients model = point.Coefficients;
        var terms = new List<TermEffect>(model.Groups.Length);
        double bias = model.Bias;
        for (int i = 0; i < model.Groups.Length;)
        {
            ColumnGroup first = design.Groups[model.Groups[i]];
            var shape = new Shape();
            double[]? weights = isExpanded ? new double[first.Basis.Size] : null;
            double freedom = 0;
            for (; i < model.Groups.Length && design.Groups[model.Groups[i]] is var group && group.Term == first.Term; i++)
            {
                group.Describe(model[i], shape);
                freedom += point.DegreesOfFreedom[i];
                if (weights is not null)
                    model[i].CopyTo(weights.AsSpan(group is ExpandedColumns { IsMissingColumn: true } ? weights.Length - 1 : 0));
            }

            if (weights is not null && shape.Levels is not null)
                weights = [.. shape.Levels.Append(shape.Missing).Take(weights.Length)];
            bias += shape.Removed;
            terms.Add(new TermEffect(first.Term, freedom, Math.Sqrt(shape.MeanSquare), shape.Trend, shape.Intercept, shape.Slope, shape.Missing, shape.Curve, shape.Levels, weights));
        }

        return (bias, [.. terms]);
    }
}
