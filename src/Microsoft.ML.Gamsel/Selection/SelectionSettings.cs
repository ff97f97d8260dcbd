namespace Microsoft.ML.Gamsel.Selection;

/// <summary>Which lambdas to fit and how to choose among them. The members mean what the options of the same names do.</summary>
internal sealed record SelectionSettings
{
    public const int UsualPathLength = 50;

    public required int PathLength { get; init; }

    /// <summary>Only every so many of the planned lambdas is fitted.</summary>
    public int Coarseness { get; init; } = 1;

    public double? MinimumLambdaRatio { get; init; }

    public double? Lambda { get; init; }

    /// <summary>Null means no choice: the last step is the model.</summary>
    public SelectionCriterion? Criterion { get; init; }

    public SelectionRule Rule { get; init; }

    public ValidationMetric Metric { get; init; }

    public double? AdaptivePower { get; init; }

    /// <summary>Replaces the family's own in a criterion.</summary>
    public double? DispersionPerDeviance { get; init; }

    /// <summary>For a method that draws random numbers.</summary>
    public int Seed { get; init; }

    /// <summary>What the validation curve holds.</summary>
    public string? Measure => Criterion switch
    {
        null => null,
        SelectionCriterion.CrossValidation => Metric.ToString(),
        _ => Criterion.ToString(),
    };
}
