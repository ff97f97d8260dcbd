using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Selection;

namespace Microsoft.ML.Gamsel.Methods;

/// <summary>One label's fit, as an estimator sees it.</summary>
internal sealed record FitContext(
    Method Method, FitProblem Problem, SelectionSettings Settings, FeaturePlan Plan, BasisSet Bases, FitLog Log)
{
    public Design Design => Problem.Data.Design;

    /// <summary>A term's name in messages.</summary>
    public string NameOf(Term term) => string.Join(" and ", term.Inputs.Select(feature => Bases.Inputs[feature].Name));
}
