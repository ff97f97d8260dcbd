using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Terms;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Estimators;

/// <summary>One label's fit, as an estimator sees it.</summary>
internal sealed record FitContext(
    FitProblem Problem, SelectionSettings Settings, FeaturePlan Plan, BasisSet Bases, FitLog Log)
{
    public Design Design => Problem.Data.Design;

    /// <summary>A term's name in messages.</summary>
    public string NameOf(Term term) => string.Join(" and ", term.Inputs.Select(feature => Bases.Inputs[feature].Name));
}
